package dev.larder.serve;

import dev.larder.access.Access;
import dev.larder.account.Caller;
import dev.larder.document.PackageReads;
import dev.larder.http.Requests;
import dev.larder.http.Responses;
import dev.larder.stats.DownloadObserver;
import io.quarkus.arc.All;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.List;

/** Sends a tarball that the caller has been found to be allowed. */
@Singleton
final class TarballSender {
  private static final CharSequence PUBLIC =
      HttpHeaders.createOptimized("public, max-age=31536000, immutable");
  private static final CharSequence PRIVATE =
      HttpHeaders.createOptimized("private, max-age=31536000, immutable");
  private static final CharSequence BINARY =
      HttpHeaders.createOptimized("application/octet-stream");

  private final TarballPayloads payloads;
  private final Access access;
  private final List<DownloadObserver> observers;

  TarballSender(TarballPayloads payloads, Access access, @All List<DownloadObserver> observers) {
    this.payloads = payloads;
    this.access = access;
    this.observers = observers;
  }

  void send(RoutingContext context, PackageReads.Held held) {
    HttpServerRequest request = context.request();
    context
        .response()
        .putHeader(HttpHeaders.CACHE_CONTROL, access.isPublic(held.head()) ? PUBLIC : PRIVATE);
    String etag = '"' + held.version().integrity().sha1Hex() + '"';
    if (Responses.endIfUnchanged(request, etag)) {
      return;
    }
    Requests.when(
        context,
        payloads.of(held.version()),
        payload -> {
          context.response().putHeader(HttpHeaders.CONTENT_TYPE, BINARY);
          if (Responses.sendRanged(request, payload, etag)) {
            count(context, held);
          }
        });
  }

  private void count(RoutingContext context, PackageReads.Held held) {
    if (context.request().method().equals(HttpMethod.GET)) {
      Caller caller = Caller.of(context);
      for (DownloadObserver observer : observers) {
        observer.downloaded(caller, held.head(), held.version());
      }
    }
  }
}
