package dev.larder.account;

import dev.larder.database.Signals;
import dev.larder.database.Transactions;
import dev.larder.problem.Problem;
import dev.larder.runtime.Digests;
import jakarta.inject.Singleton;
import java.time.Clock;

/** Issues and revokes tokens. A token's public key is the SHA-256 of its secret. */
@Singleton
public final class Tokens {
  /** Lets secret scanners recognise a leaked token. */
  static final String MARK = "larder_";

  private static final int SECRET_BYTES = 24;
  private static final int SHOWN_CHARACTERS = MARK.length() + 4;

  private final TokenRepository tokens;
  private final Transactions transactions;
  private final Signals signals;
  private final AuditLog auditLog;
  private final Clock clock;

  Tokens(
      TokenRepository tokens,
      Transactions transactions,
      Signals signals,
      AuditLog auditLog,
      Clock clock) {
    this.tokens = tokens;
    this.transactions = transactions;
    this.signals = signals;
    this.auditLog = auditLog;
    this.clock = clock;
  }

  /** Returns the secret, which is never available again. */
  public String logIn(User user, String address) {
    String secret = MARK + Digests.randomHex(SECRET_BYTES);
    Token token = new Token();
    token.accountId = user.id();
    token.digest = Digests.sha256Hex(secret);
    token.prefix = secret.substring(0, SHOWN_CHARACTERS);
    token.label = "login";
    token.createdAt = clock.instant();
    transactions.run(
        () -> {
          tokens.persist(token);
          auditLog.record(
              new Actor(user.name(), token.digest, address), "user.login", user.name(), "");
        });
    return secret;
  }

  /** Revokes one of the caller's own tokens. */
  public void revoke(Caller caller, String secret) {
    transactions.run(
        () -> {
          Token token =
              tokens
                  .withDigest(Digests.sha256Hex(secret))
                  .filter(found -> found.accountId == caller.user().id())
                  .orElseThrow(() -> Problem.notFound("You have no such token."));
          tokens.delete(token);
          auditLog.record(caller.actor(), "token.revoke", caller.user().name(), token.prefix);
          signals.send(Authenticator.TOKEN_TOPIC, token.digest);
        });
  }
}
