package dev.larder.web.kit;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.larder.account.Authenticator;
import dev.larder.account.Caller;
import dev.larder.account.Tokens;
import dev.larder.account.User;
import dev.larder.problem.Problem;
import dev.larder.runtime.Workers;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** A browser's session is a token in the database, with its secret in a cookie. */
@Singleton
public final class Sessions {
  private static final Duration LIFETIME = Duration.ofDays(7);

  private final Authenticator authenticator;
  private final Tokens tokens;
  private final Workers workers;

  Sessions(Authenticator authenticator, Tokens tokens, Workers workers) {
    this.authenticator = authenticator;
    this.tokens = tokens;
    this.workers = workers;
  }

  /** For a user who has just proved who they are. */
  public void open(Visit visit, User user) {
    revoke(visit.caller());
    String secret = tokens.openBrowserSession(user, visit.caller().address(), LIFETIME);
    visit.cookies().openSession(secret, LIFETIME);
  }

  public void close(Visit visit) {
    revoke(visit.caller());
    visit.cookies().closeSession();
  }

  /** A cookie that is missing or no longer good makes an anonymous caller. */
  CompletableFuture<Caller> find(String secret, String address) {
    Caller stranger = new Caller(null, address);
    if (secret.isEmpty()) {
      return completedFuture(stranger);
    }
    return authenticator
        .withToken(secret, address)
        .thenApplyAsync(
            // In a cookie, a stolen API token could approve a login and so outgrow its own limits.
            identity ->
                tokens.isBrowserSession(identity) ? new Caller(identity, address) : stranger,
            workers.lookups())
        .exceptionallyCompose(
            failure ->
                Problem.unwrap(failure) instanceof Problem problem
                        && problem.kind() == Problem.Kind.UNAUTHENTICATED
                    ? completedFuture(stranger)
                    : failedFuture(failure));
  }

  private void revoke(Caller caller) {
    if (caller.identity() != null) {
      tokens.revoke(caller, caller.user(), requireNonNull(caller.signedIn().tokenKey()));
    }
  }
}
