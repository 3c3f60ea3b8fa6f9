package dev.larder.blob;

import dev.larder.problem.Problem;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.util.Objects;
import java.util.regex.Pattern;

/** Turns a failure of the local disk into words for users. */
public final class DiskFailure {
  // Java has no exception type for ENOSPC or EDQUOT, only the system's text.
  private static final Pattern FULL =
      Pattern.compile("no space left|not enough space|quota exceeded", Pattern.CASE_INSENSITIVE);

  private DiskFailure() {}

  public static Problem of(IOException failure) {
    String reason = reason(failure);
    if (FULL.matcher(reason).find()) {
      return Problem.of(
          Problem.Kind.DISK_FULL,
          "The disk of Larder's data folder is full; free some space and try again.");
    }
    return Problem.unavailable(
        "Larder cannot use its data folder: "
            + Problem.quote(reason)
            + "; check the disk and the folder's permissions.",
        failure);
  }

  /** Leaves out the path, which is not a client's business. */
  private static String reason(IOException failure) {
    if (failure instanceof AccessDeniedException) {
      return "Permission denied";
    }
    String reason =
        failure instanceof FileSystemException named ? named.getReason() : failure.getMessage();
    return Objects.requireNonNullElse(reason, failure.getClass().getSimpleName());
  }
}
