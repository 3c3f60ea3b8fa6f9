package dev.larder.testing;

import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.NetClient;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** An HTTP server on loopback that does what a test tells it, and remembers what it was asked. */
public final class LoopbackServer implements AutoCloseable {
  public static final Vertx VERTX = Vertx.vertx();
  private static final String HOST = "127.0.0.1";
  private static final NetClient TUNNELS = VERTX.createNetClient();

  public record Seen(String method, String uri, MultiMap headers) {}

  private final List<Seen> seen = new CopyOnWriteArrayList<>();
  private final AtomicInteger openConnections = new AtomicInteger();
  private final HttpServer server;
  private final int port;

  public LoopbackServer(HttpServerOptions options, Handler<HttpServerRequest> behaviour) {
    server =
        VERTX
            .createHttpServer(options.setHttp2ClearTextEnabled(false))
            .exceptionHandler(provoked -> {})
            .connectionHandler(
                connection -> {
                  openConnections.incrementAndGet();
                  connection.exceptionHandler(provoked -> {});
                  connection.closeHandler(closed -> openConnections.decrementAndGet());
                })
            .requestHandler(
                request -> {
                  seen.add(new Seen(request.method().name(), request.uri(), request.headers()));
                  behaviour.handle(request);
                });
    port = join(server.listen(0, HOST)).actualPort();
  }

  /** Answers CONNECT as a proxy would, but always leads to the given port on loopback. */
  public static Handler<HttpServerRequest> tunnelTo(int port) {
    return request -> {
      if (!request.method().equals(HttpMethod.CONNECT)) {
        request.response().setStatusCode(405).end();
        return;
      }
      request.pause();
      TUNNELS
          .connect(port, HOST)
          .onSuccess(
              far ->
                  request
                      .toNetSocket()
                      .onSuccess(
                          near -> {
                            near.pipeTo(far);
                            far.pipeTo(near);
                          }));
    };
  }

  public int port() {
    return port;
  }

  public URI url(String path) {
    return URI.create("http://" + HOST + ":" + port + path);
  }

  public List<Seen> seen() {
    return seen;
  }

  /** One header of each request so far, "none" where it was absent. */
  public List<String> headers(String name) {
    return seen.stream()
        .map(request -> request.headers().contains(name) ? request.headers().get(name) : "none")
        .toList();
  }

  public int openConnections() {
    return openConnections.get();
  }

  @Override
  public void close() {
    join(server.close());
  }

  private static <T> T join(Future<T> future) {
    return future.toCompletionStage().toCompletableFuture().join();
  }
}
