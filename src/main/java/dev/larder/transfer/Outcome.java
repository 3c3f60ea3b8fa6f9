package dev.larder.transfer;

import dev.larder.job.JobResult;
import dev.larder.npm.PackageName;
import java.util.Locale;

/** What can become of a version in a transfer. */
public enum Outcome {
  IMPORTED,
  PUSHED,
  /** A dependency that is now held. */
  STORED,
  /** A dry run would copy it. */
  PLANNED,
  /** Both sides have it. */
  PRESENT,
  /** Left out for a reason that a retry would not change. */
  SKIPPED,
  FAILED,
  /** No version, but something that the admin should know. */
  NOTE;

  /** As jobs store it and the API shows it. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  JobResult of(String item, String detail) {
    return new JobResult(item, word(), detail);
  }

  JobResult of(PackageName name, String version) {
    return of(name + "@" + version, "");
  }
}
