package dev.larder.account;

import static java.util.Objects.requireNonNull;

import dev.larder.problem.Problem;
import io.vertx.ext.web.RoutingContext;
import org.jspecify.annotations.Nullable;

/** Whoever makes a request: anonymous when there is no identity. */
public record Caller(@Nullable Identity identity, String address) {
  private static final String ATTRIBUTE = Caller.class.getName();

  /** The caller that authentication found for a request. */
  public static Caller of(RoutingContext request) {
    return requireNonNull(request.get(ATTRIBUTE), "authentication runs before every route");
  }

  static boolean isKnown(RoutingContext request) {
    return request.get(ATTRIBUTE) != null;
  }

  public void attachTo(RoutingContext request) {
    request.put(ATTRIBUTE, this);
  }

  public Identity signedIn() {
    if (identity == null) {
      throw loginNeeded();
    }
    return identity;
  }

  public User user() {
    return signedIn().user();
  }

  public boolean isAdmin() {
    return identity != null && identity.user().admin();
  }

  public Actor actor() {
    return new Actor(user().name(), signedIn().tokenKey(), address);
  }

  static Problem loginNeeded() {
    return Problem.unauthenticated(
        "This needs a login: run `npm login` with this registry, or send a token.");
  }
}
