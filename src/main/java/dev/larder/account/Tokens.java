package dev.larder.account;

import dev.larder.database.Signals;
import dev.larder.database.Sql;
import dev.larder.database.Transactions;
import dev.larder.problem.Problem;
import dev.larder.runtime.Digests;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Issues, lists and revokes tokens. A token's public key is the SHA-256 of its secret. */
@Singleton
public final class Tokens {
  /** Lets secret scanners recognise a leaked token. */
  static final String MARK = "larder_";

  private static final int SECRET_BYTES = 24;
  private static final int SHOWN_CHARACTERS = MARK.length() + 4;
  private static final Pattern SECRET =
      Pattern.compile(MARK + "[0-9a-f]{" + 2 * SECRET_BYTES + "}");

  private final TokenRepository tokens;
  private final Sql sql;
  private final Transactions transactions;
  private final Signals signals;
  private final AuditLog auditLog;
  private final Clock clock;

  Tokens(
      TokenRepository tokens,
      Sql sql,
      Transactions transactions,
      Signals signals,
      AuditLog auditLog,
      Clock clock) {
    this.tokens = tokens;
    this.sql = sql;
    this.transactions = transactions;
    this.signals = signals;
    this.auditLog = auditLog;
    this.clock = clock;
  }

  /** For a user who has just proved who they are. Returns the secret. */
  public String logIn(User user, String address) {
    return logIn(user, address, "login", null);
  }

  /** A token for a browser's cookie. It is not listed, and ends when the password changes. */
  public String openBrowserSession(User user, String address, Duration lasting) {
    return logIn(user, address, "browser", clock.instant().plus(lasting));
  }

  /** The caller is the user, who has proved it again, or an admin. */
  public TokenInfo create(Caller caller, User user, TokenRequest request) {
    TokenLimits limits = request.limits(clock.instant());
    String label = request.label();
    return transactions.call(
        () -> {
          // A session ends by itself, which is no limit on the tokens that its user may make.
          if (!isBrowserSession(caller.signedIn())) {
            limits.requireWithin(caller.signedIn().limits());
          }
          TokenInfo made = issue(user, label, limits, false);
          auditLog.record(caller.actor(), "token.create", user.name(), label + " " + made.key());
          return made;
        });
  }

  /** Newest first. */
  public List<TokenInfo> of(User user) {
    return transactions.call(
        () ->
            tokens
                .list("accountId = ?1 and browserSession = false order by id desc", user.id())
                .stream()
                .map(token -> TokenInfo.of(token, token.prefix))
                .toList());
  }

  /** The caller is the user or an admin. A restricted token can revoke only itself. */
  public void revoke(Caller caller, User user, String keyOrSecret) {
    String digest = keyOrSecret.startsWith(MARK) ? Digests.sha256Hex(keyOrSecret) : keyOrSecret;
    if (!digest.equals(caller.signedIn().tokenKey())) {
      caller.requireUnrestricted();
    }
    transactions.run(
        () -> {
          Token token =
              tokens
                  .withDigest(digest)
                  .filter(found -> found.accountId == user.id())
                  .orElseThrow(() -> Problem.notFound(user.name() + " has no such token."));
          tokens.delete("id", token.id);
          auditLog.record(caller.actor(), "token.revoke", user.name(), token.label + " " + digest);
          signals.send(Identities.TOPIC, digest);
        });
  }

  public boolean isBrowserSession(Identity identity) {
    String key = identity.tokenKey();
    return key != null
        && transactions.call(
            () -> tokens.withDigest(key).filter(token -> token.browserSession).isPresent());
  }

  static boolean isSecret(String text) {
    return SECRET.matcher(text).matches();
  }

  /** No transaction stays open, so a node that stalls here cannot hold up a revocation. */
  void recordUse(String digest, Instant at) {
    sql.update("update token set last_used_at = ? where digest = ?", at, digest);
  }

  private String logIn(User user, String address, String label, @Nullable Instant sessionEnd) {
    return transactions.call(
        () -> {
          tokens.delete("browserSession = true and expiresAt < ?1", clock.instant());
          TokenLimits limits = new TokenLimits(false, null, List.of(), false, sessionEnd);
          TokenInfo made = issue(user, label, limits, sessionEnd != null);
          auditLog.record(
              new Actor(user.name(), made.key(), address), "user.login", user.name(), label);
          return made.token();
        });
  }

  /** Otherwise a login that is under way during a reset would keep its token. */
  private void requireSamePassword(User user) {
    String hash =
        sql.texts("select password_hash from account where id = ? for share", user.id()).get(0);
    if (hash.hashCode() != user.passwordStamp()) {
      throw Problem.unauthenticated("The password has just been changed; use the new one.");
    }
  }

  private TokenInfo issue(User user, String label, TokenLimits limits, boolean browserSession) {
    requireSamePassword(user);
    String secret = MARK + Digests.randomHex(SECRET_BYTES);
    Token token = new Token();
    token.accountId = user.id();
    token.digest = Digests.sha256Hex(secret);
    token.prefix = secret.substring(0, SHOWN_CHARACTERS);
    token.label = label;
    token.browserSession = browserSession;
    token.createdAt = clock.instant();
    token.limitTo(limits);
    tokens.persist(token);
    return TokenInfo.of(token, secret);
  }
}
