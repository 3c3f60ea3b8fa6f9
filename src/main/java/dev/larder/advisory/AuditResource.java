package dev.larder.advisory;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.larder.account.CurrentCaller;
import dev.larder.blob.Scratch;
import dev.larder.http.Payload;
import dev.larder.http.RequestBodies;
import dev.larder.http.Spool;
import dev.larder.upstream.Upstreams;
import io.smallrye.common.annotation.Blocking;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletionStage;

/** The three routes of {@code npm audit}. */
@Path("/")
public final class AuditResource {
  private static final String BULK = "-/npm/v1/security/advisories/bulk";
  private static final String FULL = "-/npm/v1/security/audits";
  private static final String QUICK = "-/npm/v1/security/audits/quick";

  private final Object parsing = new Object();
  private final CurrentCaller current;
  private final RequestBodies bodies;
  private final Upstreams upstreams;
  private final AuditRelay relay;
  private final Scratch scratch;

  AuditResource(
      CurrentCaller current,
      RequestBodies bodies,
      Upstreams upstreams,
      AuditRelay relay,
      Scratch scratch) {
    this.current = current;
    this.bodies = bodies;
    this.upstreams = upstreams;
    this.relay = relay;
    this.scratch = scratch;
  }

  @POST
  @Path(BULK)
  @Blocking
  public CompletionStage<JsonNode> bulk(HttpServerRequest request, InputStream body) {
    return audit(request, body, BULK, new BulkFormat());
  }

  @POST
  @Path(FULL)
  @Blocking
  public CompletionStage<JsonNode> full(HttpServerRequest request, InputStream body) {
    return audit(request, body, FULL, new TreeFormat());
  }

  @POST
  @Path(QUICK)
  @Blocking
  public CompletionStage<JsonNode> quick(HttpServerRequest request, InputStream body) {
    return audit(request, body, QUICK, new TreeFormat());
  }

  /** Anyone may send a large tree, so it waits on disk, and one at a time is in memory. */
  private CompletionStage<JsonNode> audit(
      HttpServerRequest request, InputStream stream, String path, AuditFormat format) {
    Payload body = Spool.collect(scratch, bodies.open(stream, bodies.limit())::transferTo);
    try (InputStream json = body.open()) {
      synchronized (parsing) {
        ObjectNode tree = bodies.parse(json, ObjectNode.class);
        return relay.relay(current.get(), upstreams.via(request), "/" + path, format, tree);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      body.discard();
    }
  }
}
