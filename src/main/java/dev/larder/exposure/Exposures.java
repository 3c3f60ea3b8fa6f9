package dev.larder.exposure;

import dev.larder.database.Row;
import dev.larder.database.Sql;
import dev.larder.npm.PackageSpec;
import dev.larder.npm.Range;
import dev.larder.npm.Version;
import jakarta.inject.Singleton;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Looks up who was exposed. The caller has checked that an admin is asking. */
@Singleton
public final class Exposures {
  private final Sql sql;
  private final DownloadRecorder recorder;
  private final Retention retention;
  private final Dependents dependents;

  Exposures(Sql sql, DownloadRecorder recorder, Retention retention, Dependents dependents) {
    this.sql = sql;
    this.recorder = recorder;
    this.retention = retention;
    this.dependents = dependents;
  }

  /** Has this node's downloads up to now, and the other nodes' up to a few seconds ago. */
  public Exposure of(PackageSpec spec, int limit) {
    recorder.flush();
    Instant since = retention.oldestKept();
    List<Exposure.Download> downloads = downloads(spec, since, limit + 1);
    List<Exposure.Dependent> depending = dependents.of(spec, limit + 1);
    return new Exposure(
        spec.toString(),
        since,
        downloads.stream().limit(limit).toList(),
        depending.stream().limit(limit).toList(),
        downloads.size() > limit || depending.size() > limit);
  }

  private List<Exposure.Download> downloads(PackageSpec spec, Instant since, int most) {
    Range range = spec.range();
    List<String> names = new ArrayList<>();
    List<String> versions = new ArrayList<>();
    boolean exact = spec.names().isExact();
    sql.each(
        "select distinct package, version from exposure where package %s ?"
            .formatted(exact ? "=" : "like"),
        row -> {
          if (range == null || range.includesWithPrereleases(Version.of(row.text("version")))) {
            names.add(row.text("package"));
            versions.add(row.text("version"));
          }
        },
        exact ? spec.names().pattern() : spec.names().likePattern());
    return sql.list(
        """
        select e.*, t.label from unnest(?, ?) as hit(package, version)
        join exposure e on e.package = hit.package and e.version = hit.version
        left join token t on t.digest = e.token collate "default"
        where e.last_at >= ? order by e.last_at desc limit ?\
        """,
        Exposures::download,
        names.toArray(String[]::new),
        versions.toArray(String[]::new),
        since,
        most);
  }

  private static Exposure.Download download(Row row) throws SQLException {
    return new Exposure.Download(
        row.text("package"),
        row.text("version"),
        nullIfEmpty(row.text("account")),
        nullIfEmpty(row.text("token")),
        row.textOrNull("label"),
        row.text("address"),
        row.instant("first_at"),
        row.instant("last_at"),
        row.number("downloads"));
  }

  private static @Nullable String nullIfEmpty(String text) {
    return text.isEmpty() ? null : text;
  }
}
