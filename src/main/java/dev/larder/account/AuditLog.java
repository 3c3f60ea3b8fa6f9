package dev.larder.account;

import dev.larder.database.Sql;
import jakarta.inject.Singleton;
import java.time.Clock;

/** The record of every write, login and admin action. */
@Singleton
public final class AuditLog {
  private static final int LONGEST_SUBJECT = 500;
  private static final int LONGEST_DETAIL = 2000;

  private final Sql sql;
  private final Clock clock;

  AuditLog(Sql sql, Clock clock) {
    this.sql = sql;
    this.clock = clock;
  }

  /**
   * Call it inside the transaction that does the deed, so that both happen or neither.
   *
   * @param action a noun and a verb, such as {@code package.publish}
   * @param subject the package, user or rule acted on
   */
  public void record(Actor actor, String action, String subject, String detail) {
    sql.update(
        """
        insert into audit_log (at, actor, token, address, action, subject, detail)
        values (?, ?, ?, ?, ?, left(?, ?), left(?, ?))\
        """,
        clock.instant(),
        actor.name(),
        actor.tokenKey(),
        actor.address(),
        action,
        subject,
        LONGEST_SUBJECT,
        detail,
        LONGEST_DETAIL);
  }
}
