package dev.larder.account;

import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import dev.larder.database.Transactions;
import dev.larder.problem.Problem;
import dev.larder.runtime.Workers;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** Checks passwords, with a limit on guesses. */
@Singleton
public final class Logins {
  /** A flood of logins must not tie up the threads that publishes need. */
  private static final int MOST_WAITING = 80;

  private final Semaphore places = new Semaphore(MOST_WAITING);
  private final AccountRepository accounts;
  private final LoginThrottle throttle;
  private final Transactions transactions;
  private final AuditLog auditLog;
  private final Workers workers;
  private final OneTimePasswords oneTimePasswords;

  Logins(
      AccountRepository accounts,
      LoginThrottle throttle,
      Transactions transactions,
      AuditLog auditLog,
      Workers workers,
      OneTimePasswords oneTimePasswords) {
    this.oneTimePasswords = oneTimePasswords;
    this.accounts = accounts;
    this.throttle = throttle;
    this.transactions = transactions;
    this.auditLog = auditLog;
    this.workers = workers;
  }

  /** The password, and then a one-time password if the account has two-factor. */
  public User withPassword(String name, String password, @Nullable String otp, String address) {
    User user = Workers.waitFor(check(name, password, address));
    oneTimePasswords.confirmLogin(user, otp, address);
    return user;
  }

  /** Before a step that a stolen token must not be enough for. */
  public void proveAgain(Caller caller, String password) {
    Workers.waitFor(check(caller.user().name(), password, caller.address()));
    oneTimePasswords.confirm(caller);
  }

  /** Few checks run at once, so parallel guesses cannot outrun the throttle. */
  CompletableFuture<User> check(String name, String password, String address) {
    if (!places.tryAcquire()) {
      return failedFuture(
          Problem.throttled(
              "Too many logins are waiting; try again shortly.", Duration.ofSeconds(5)));
    }
    return supplyAsync(() -> verify(name, password, address), workers.passwords())
        .whenComplete((user, failure) -> places.release());
  }

  private User verify(String name, String password, String address) {
    throttle.check(name, address);
    Account account = transactions.call(() -> accounts.named(name)).orElse(null);
    boolean right = Passwords.matches(password, account == null ? null : account.passwordHash);
    if (account != null && right && !account.disabled) {
      return account.toUser();
    }
    // A name that matches no account may be a password typed in the wrong place.
    String subject = account == null ? "(unknown)" : name;
    transactions.run(
        () -> {
          throttle.failed(name, address);
          auditLog.record(new Actor(subject, null, address), "user.login-failed", subject, "");
        });
    throw Problem.unauthenticated(
        "The user name or password is wrong. Nobody can sign up here: an admin creates accounts"
            + " with `larder user add`.");
  }
}
