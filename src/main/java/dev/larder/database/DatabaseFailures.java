package dev.larder.database;

import dev.larder.problem.Problem;
import java.sql.SQLException;
import java.util.List;

/** Tells an outage of PostgreSQL, which users should hear about, from a bug. */
public final class DatabaseFailures {
  private static final String DISK_FULL = "53100";

  /** Connection lost, out of resources, shut down, and a standby that takes no writes. */
  private static final List<String> OUTAGE_STATES = List.of("08", "53", "57", "25006");

  private DatabaseFailures() {}

  /** A problem if an outage caused the failure, however deeply wrapped; otherwise the failure. */
  public static RuntimeException explain(RuntimeException failure) {
    if (failure instanceof Problem) {
      return failure;
    }
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SQLException refusal) {
        String state = refusal.getSQLState();
        if (DISK_FULL.equals(state)) {
          return Problem.of(
              Problem.Kind.DISK_FULL,
              "The disk of the registry's database is full; ask an admin to free space.");
        }
        // The pool's own failures, such as a time-out, carry no state.
        if (state == null || OUTAGE_STATES.stream().anyMatch(state::startsWith)) {
          return unreachable(failure);
        }
      }
    }
    return failure;
  }

  static Problem unreachable(Throwable cause) {
    return Problem.unavailable(
        "The registry cannot reach its database right now; try again shortly.", cause);
  }
}
