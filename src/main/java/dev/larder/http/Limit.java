package dev.larder.http;

import dev.larder.problem.Problem;
import dev.larder.settings.Setting;
import dev.larder.settings.Settings;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/** A size limit that names its setting when it is passed. */
public record Limit(String subject, long bytes, String settingKey) {
  private static final long MEGABYTE = 1 << 20;

  public static Limit of(String subject, Setting<Long> setting, Settings settings) {
    return new Limit(subject, settings.get(setting), setting.key());
  }

  public void check(long size) {
    if (size > bytes) {
      throw exceeded();
    }
  }

  public Problem exceeded() {
    String size = bytes % MEGABYTE == 0 ? bytes / MEGABYTE + " MB" : bytes + " bytes";
    return Problem.tooLarge(
        "%s is larger than the limit of %s; an admin can raise the setting %s."
            .formatted(subject, size, settingKey));
  }

  /** A stream that fails as soon as more than the limit is written to it. */
  public OutputStream guard(OutputStream target) {
    return new FilterOutputStream(target) {
      private long written;

      @Override
      public void write(int value) throws IOException {
        check(++written);
        out.write(value);
      }

      @Override
      public void write(byte[] source, int offset, int length) throws IOException {
        written += length;
        check(written);
        out.write(source, offset, length);
      }
    };
  }
}
