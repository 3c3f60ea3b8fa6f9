package dev.larder.http;

import dev.larder.blob.Scratch;
import dev.larder.blob.TempFile;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import org.jspecify.annotations.Nullable;

/** Collects bytes in memory, and moves them to a scratch file if they grow large. */
public final class Spool extends OutputStream {
  private final Scratch scratch;
  private final int mostInMemory;
  private final ByteArrayOutputStream memory = new ByteArrayOutputStream(8192);
  private OutputStream target = memory;
  private @Nullable TempFile file;
  private long size;

  @FunctionalInterface
  public interface Writer {
    void writeTo(OutputStream out) throws IOException;
  }

  private Spool(Scratch scratch, int mostInMemory) {
    this.scratch = scratch;
    this.mostInMemory = mostInMemory;
  }

  /** Whoever gets the payload must {@link Payload#discard} it. A failure leaves no file. */
  public static Payload collect(Scratch scratch, Writer writer) {
    return collect(new Spool(scratch, Payload.LARGEST_IN_MEMORY), writer);
  }

  /** Like {@link #collect}, but even a few bytes go to a file. */
  public static Payload collectOnDisk(Scratch scratch, Writer writer) {
    return collect(new Spool(scratch, 0), writer);
  }

  private static Payload collect(Spool spool, Writer writer) {
    boolean complete = false;
    try {
      try (spool) {
        writer.writeTo(spool);
      }
      complete = true;
      return spool.file == null
          ? new Payload.InMemory(spool.memory.toByteArray())
          : new Payload.OnDisk(spool.file.path(), spool.size);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      if (!complete && spool.file != null) {
        spool.file.close();
      }
    }
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    size += length;
    if (file == null && size > mostInMemory) {
      file = scratch.newFile();
      target = new BufferedOutputStream(Files.newOutputStream(file.path()), 64 * 1024);
      memory.writeTo(target);
    }
    target.write(bytes, offset, length);
  }

  @Override
  public void close() throws IOException {
    target.close();
  }
}
