package dev.larder.http;

import dev.larder.problem.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/**
 * A request's body, unzipped and bounded. A body that is cut or badly zipped is the client's fault,
 * so reading fails with a {@link Problem}; any {@code IOException} nearby is the server's own.
 */
public final class RequestBody extends InputStream {
  private final boolean gzipped;
  private final Limit limit;
  private InputStream source;
  private boolean opened;
  private long counted;
  private long exempt;

  RequestBody(InputStream source, boolean gzipped, Limit limit) {
    this.source = source;
    this.gzipped = gzipped;
    this.limit = limit;
  }

  /** Leaves this many bytes in all out of the count, for a part that has a limit of its own. */
  public void exempt(long bytes) {
    exempt = bytes;
  }

  public long bytesRead() {
    return counted;
  }

  @Override
  public int read() {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] target, int offset, int length) {
    try {
      if (!opened) {
        opened = true;
        source = gzipped ? new GZIPInputStream(source, 16_384) : source;
      }
      int count = source.read(target, offset, length);
      counted += Math.max(count, 0);
      limit.check(counted - exempt);
      return count;
    } catch (ZipException e) {
      throw Problem.invalid("The request's body is marked as gzip, but is not valid gzip.");
    } catch (IOException e) {
      throw Problem.invalid("The request's body ended before it was complete; send it again.");
    }
  }

  @Override
  public void close() {
    // Closing the source would wait for the rest of a body that has already been refused.
  }
}
