package dev.larder.account;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.database.Signals;
import dev.larder.database.Transactions;
import dev.larder.problem.Problem;
import dev.larder.runtime.Caches;
import dev.larder.runtime.Digests;
import dev.larder.runtime.Workers;
import jakarta.inject.Singleton;
import java.util.Base64;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Turns an Authorization header into an identity, from memory when it has been seen before. */
@Singleton
public final class Authenticator {
  /** The key is a revoked token's digest. */
  static final String TOKEN_TOPIC = "token";

  private static final int MOST_REMEMBERED = 20_000;

  /** A password is remembered for one address only, as failed logins are counted. */
  private record BasicKey(String name, String passwordDigest, String address) {}

  private final AsyncCache<String, Optional<Identity>> byToken = cache();
  private final AsyncCache<BasicKey, Optional<Identity>> byPassword = cache();
  private final TokenRepository tokens;
  private final AccountRepository accounts;
  private final Logins logins;
  private final Transactions transactions;
  private final Workers workers;

  Authenticator(
      TokenRepository tokens,
      AccountRepository accounts,
      Logins logins,
      Transactions transactions,
      Workers workers,
      Signals signals) {
    this.tokens = tokens;
    this.accounts = accounts;
    this.logins = logins;
    this.transactions = transactions;
    this.workers = workers;
    signals.subscribe(TOKEN_TOPIC, this::forget);
  }

  public CompletableFuture<Identity> identify(String authorization, String address) {
    int space = authorization.indexOf(' ');
    String credential = authorization.substring(space + 1).strip();
    return authorization.regionMatches(true, 0, "Basic ", 0, 6)
        ? withBasic(credential, address)
        : withToken(credential);
  }

  private CompletableFuture<Identity> withToken(String secret) {
    String digest = Digests.sha256Hex(secret);
    return Caches.load(
            byToken,
            digest,
            () -> supplyAsync(() -> transactions.call(() -> load(digest)), workers.lookups()))
        .thenApply(found -> found.orElseThrow(Authenticator::badToken));
  }

  private Optional<Identity> load(String digest) {
    return tokens
        .withDigest(digest)
        .flatMap(token -> accounts.findByIdOptional(token.accountId))
        .filter(account -> !account.disabled)
        .map(account -> new Identity(account.toUser(), digest));
  }

  private CompletableFuture<Identity> withBasic(String encoded, String address) {
    String[] parts = decode(encoded).split(":", 2);
    if (parts.length != 2) {
      return failedFuture(badToken());
    }
    String name = parts[0];
    String password = parts[1];
    if (password.startsWith(Tokens.MARK)) {
      return withToken(password);
    }
    return Caches.load(
            byPassword,
            new BasicKey(name, Digests.sha256Hex(password), address),
            () ->
                logins
                    .check(name, password, address)
                    .thenApply(user -> Optional.of(new Identity(user, null))))
        .thenApply(Optional::orElseThrow)
        .whenComplete((identity, failure) -> forgetIfThrottled(name, address, failure));
  }

  /** Otherwise the right guess would stand out among the throttled ones. */
  private void forgetIfThrottled(String name, String address, @Nullable Throwable failure) {
    if (failure != null
        && Problem.unwrap(failure) instanceof Problem problem
        && problem.kind() == Problem.Kind.THROTTLED) {
      byPassword.asMap().keySet().removeIf(k -> k.name.equals(name) && k.address.equals(address));
    }
  }

  private void forget(String digest) {
    if (digest.equals(Signals.EVERYTHING)) {
      byToken.asMap().clear();
      byPassword.asMap().clear();
    } else {
      byToken.asMap().remove(digest);
    }
  }

  private static String decode(String base64) {
    try {
      return new String(Base64.getDecoder().decode(base64), UTF_8);
    } catch (IllegalArgumentException e) {
      return "";
    }
  }

  private static <K> AsyncCache<K, Optional<Identity>> cache() {
    return Caffeine.newBuilder().maximumSize(MOST_REMEMBERED).buildAsync();
  }

  private static Problem badToken() {
    return Problem.unauthenticated(
        "Your token is unknown, expired or revoked; run `npm login` with this registry again.");
  }
}
