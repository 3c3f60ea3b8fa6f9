package dev.larder.account;

import dev.larder.problem.Problem;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;

/** The caller of the request that a resource is handling. */
@Singleton
public final class CurrentCaller {
  private final RoutingContext request;

  CurrentCaller(RoutingContext request) {
    this.request = request;
  }

  /** Anyone, signed in or not. */
  public Caller get() {
    return Caller.of(request);
  }

  public Caller signedIn() {
    Caller caller = get();
    caller.signedIn();
    return caller;
  }

  public Caller admin() {
    Caller caller = signedIn();
    if (!caller.isAdmin()) {
      throw Problem.forbidden("Only an admin of this registry may do this.");
    }
    return caller;
  }
}
