package dev.larder.maintenance;

import static dev.larder.settings.OperationSettings.RETAIN_PRERELEASES;
import static dev.larder.settings.OperationSettings.RETAIN_SIZE;
import static dev.larder.settings.OperationSettings.RETAIN_UNUSED;

import dev.larder.account.Actor;
import dev.larder.catalog.Removals;
import dev.larder.catalog.StoredVersion;
import dev.larder.database.Sql;
import dev.larder.npm.PackageName;
import dev.larder.settings.Setting;
import dev.larder.settings.Settings;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Applies the retention settings. With none of them set it removes nothing. */
@Singleton
final class Retention {
  private static final int MOST_NAMED = 1000;
  private static final int PACKAGES_AT_ONCE = 1000;
  private static final String USED_AT = "greatest(v.stored_at, u.used_at)";
  private static final String HELD =
      "package_version v left join version_use u on u.version_id = v.id";

  /**
   * @param named the first of the versions, as name@version
   */
  record Result(long versions, long bytes, List<String> named) {}

  private record Candidates(long packageId, String name, Set<Long> ids) {}

  private final Settings settings;
  private final Sql sql;
  private final Removals removals;
  private final VersionUse use;
  private final Clock clock;

  Retention(Settings settings, Sql sql, Removals removals, VersionUse use, Clock clock) {
    this.settings = settings;
    this.sql = sql;
    this.removals = removals;
    this.use = use;
    this.clock = clock;
  }

  boolean isOn() {
    return Stream.of(RETAIN_UNUSED, RETAIN_SIZE, RETAIN_PRERELEASES)
        .anyMatch(setting -> settings.find(setting).isPresent());
  }

  /**
   * @param betweenPackages may throw, to end the work early
   */
  Result apply(Actor actor, boolean dryRun, Runnable betweenPackages) {
    if (!isOn()) {
      return new Result(0, 0, List.of());
    }
    use.save();
    Instant proxied = Collections.max(List.of(ago(RETAIN_UNUSED), lastUseBeyondSize()));
    Instant prereleases = ago(RETAIN_PRERELEASES);
    List<String> named = new ArrayList<>();
    long count = 0;
    long bytes = 0;
    List<Candidates> batch = lastUsedBy(proxied, prereleases, 0);
    while (!batch.isEmpty()) {
      for (Candidates found : batch) {
        betweenPackages.run();
        PackageName name = new PackageName(found.name());
        for (StoredVersion version :
            dryRun
                ? removals.removable(name, found.ids())
                : removals.retire(actor, name, found.ids())) {
          bytes += version.size();
          if (count++ < MOST_NAMED) {
            named.add(name + "@" + version.version());
          }
        }
      }
      batch = lastUsedBy(proxied, prereleases, batch.get(batch.size() - 1).packageId());
    }
    return new Result(count, bytes, named);
  }

  private Instant ago(Setting<Duration> age) {
    return settings.find(age).map(clock.instant()::minus).orElse(Instant.EPOCH);
  }

  /** Counting from the most recently used tarball, when the first one past the cap was used. */
  private Instant lastUseBeyondSize() {
    return settings
        .find(RETAIN_SIZE)
        .flatMap(
            cap ->
                sql.first(
                    """
                    select used_at from (
                      select %s as used_at, sum(size) over (order by %s desc) as total
                      from %s where not v.hosted) newest_first
                    where total > ? order by used_at desc limit 1\
                    """
                        .formatted(USED_AT, USED_AT, HELD),
                    row -> row.instant("used_at"),
                    cap))
        .orElse(Instant.EPOCH);
  }

  private List<Candidates> lastUsedBy(Instant proxied, Instant prereleases, long afterPackage) {
    return sql.list(
        """
        select p.id, p.name, array_agg(v.id) as ids from %s join package p on p.id = v.package_id
        where p.id > ? and v.unpublished_at is null
          and case when v.hosted then strpos(v.version, '-') > 0 and %s <= ? else %s <= ? end
        group by p.id order by p.id limit ?\
        """
            .formatted(HELD, USED_AT, USED_AT),
        row -> new Candidates(row.number("id"), row.text("name"), Set.copyOf(row.numbers("ids"))),
        afterPackage,
        prereleases,
        proxied,
        PACKAGES_AT_ONCE);
  }
}
