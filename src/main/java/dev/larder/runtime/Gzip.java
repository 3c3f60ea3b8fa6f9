package dev.larder.runtime;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.GZIPOutputStream;

/** Compression that is on a waiting client's path. */
public final class Gzip {
  private static final int BUFFER = 32 * 1024;

  /** Time matters more than size here: a cold install waits for it. */
  private static final int LEVEL = 2;

  private Gzip() {}

  public static OutputStream quick(OutputStream target) throws IOException {
    return new BufferedOutputStream(
        new GZIPOutputStream(target, BUFFER) {
          {
            def.setLevel(LEVEL);
          }
        },
        BUFFER);
  }
}
