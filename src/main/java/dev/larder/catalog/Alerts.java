package dev.larder.catalog;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.larder.database.Sql;
import dev.larder.npm.PackageName;
import dev.larder.problem.Problem;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.jboss.logging.Logger;

/** Things that an upstream did which an admin should know about. Each is raised once. */
@Singleton
public final class Alerts {
  private static final Logger LOG = Logger.getLogger(Alerts.class);

  public record Alert(
      long id,
      Instant at,
      String kind,
      @JsonProperty("package") String packageName,
      String version,
      String detail) {}

  private final Sql sql;
  private final Clock clock;

  Alerts(Sql sql, Clock clock) {
    this.sql = sql;
    this.clock = clock;
  }

  public void raise(String kind, PackageName name, String version, String detail) {
    int added =
        sql.update(
            """
            insert into alert (at, kind, package, version, detail) values (?, ?, ?, ?, ?)
            on conflict do nothing\
            """,
            clock.instant(),
            kind,
            name.value(),
            version,
            detail);
    if (added > 0) {
      LOG.warnf("Alert for %s version %s: %s", name, Problem.quote(version), detail);
    }
  }

  /** Newest first. */
  public List<Alert> before(long id, int limit) {
    return sql.list(
        "select * from alert where id < ? order by id desc limit ?",
        row ->
            new Alert(
                row.number("id"),
                row.instant("at"),
                row.text("kind"),
                row.text("package"),
                row.text("version"),
                row.text("detail")),
        id,
        limit);
  }
}
