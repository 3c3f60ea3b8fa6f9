package dev.larder.catalog;

import static java.util.concurrent.CompletableFuture.supplyAsync;

import com.github.benmanes.caffeine.cache.AsyncCache;
import dev.larder.database.Signals;
import dev.larder.database.Sql;
import dev.larder.npm.PackageName;
import dev.larder.runtime.Caches;
import dev.larder.runtime.Workers;
import jakarta.inject.Singleton;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** Package heads by name, from memory when they have been read before. */
@Singleton
public final class Heads {
  /** The topic of every change to a package. The key is its name. */
  public static final String TOPIC = "package";

  private static final int MOST_REMEMBERED = 50_000;

  private final AsyncCache<PackageName, Optional<PackageHead>> cache =
      Caches.builder().maximumSize(MOST_REMEMBERED).buildAsync();
  private final Sql sql;
  private final Workers workers;

  Heads(Sql sql, Workers workers, Signals signals) {
    this.sql = sql;
    this.workers = workers;
    signals.subscribe(TOPIC, this::forget);
  }

  /** Never blocks. */
  public CompletableFuture<Optional<PackageHead>> find(PackageName name) {
    return Caches.load(cache, name, () -> supplyAsync(() -> load(name), workers.lookups()));
  }

  /** Straight from the database, in the current transaction if there is one. */
  public Optional<PackageHead> load(PackageName name) {
    return sql.first(PackageHead.SELECT + "p.name = ?", PackageHead::read, name.value());
  }

  /** Those of the names that have a row, in one query. */
  public Map<PackageName, PackageHead> loadAll(Collection<PackageName> names) {
    Object texts = names.stream().map(PackageName::value).toArray(String[]::new);
    return sql.list(PackageHead.SELECT + "p.name = any(?)", PackageHead::read, texts).stream()
        .collect(Collectors.toMap(PackageHead::name, head -> head));
  }

  private void forget(String name) {
    if (name.equals(Signals.EVERYTHING)) {
      cache.asMap().clear();
    } else {
      cache.asMap().remove(new PackageName(name));
    }
  }
}
