package dev.larder.catalog;

import dev.larder.npm.Outline;
import dev.larder.npm.RawObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** A package that so far consists of nothing but its upstream's document, held in memory. */
final class FirstDocument implements PackageSource {
  /** A larger one is read from the database, a slice at a time. */
  private static final int MOST_GZIPPED_BYTES = 2 * 1024 * 1024;

  private static final int BYTES_PER_VERSION = 200;
  private static final int BUFFER = 8 * 1024;

  private final Outline outline;
  private final byte[] header;
  private final byte[] gzipped;

  private FirstDocument(Outline outline, byte[] header, byte[] gzipped) {
    this.outline = outline;
    this.header = header;
    this.gzipped = gzipped;
  }

  /** Empty if the document is too large to hold. */
  static Optional<FirstDocument> of(FetchedDocument document, Outline dated) {
    if (document.gzipped().size() > MOST_GZIPPED_BYTES) {
      return Optional.empty();
    }
    try (InputStream body = document.gzipped().open()) {
      byte[] header = document.scanned().header().toBytes();
      return Optional.of(new FirstDocument(dated, header, body.readAllBytes()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Roughly the memory that it takes. Versions share one copy of a licence or deprecation. */
  int weight() {
    Set<@Nullable String> notes = new HashSet<>();
    int weight = header.length + gzipped.length + BYTES_PER_VERSION;
    for (Outline.Entry entry : outline.versions()) {
      weight += BYTES_PER_VERSION + entry.version().length();
      weight += notes.add(entry.deprecated()) ? length(entry.deprecated()) : 0;
      weight += notes.add(entry.license()) ? length(entry.license()) : 0;
    }
    for (Map.Entry<String, String> tag : outline.tags().entrySet()) {
      weight += BYTES_PER_VERSION + tag.getKey().length() + tag.getValue().length();
    }
    return weight;
  }

  private static int length(@Nullable String note) {
    return note == null ? 0 : note.length();
  }

  @Override
  public List<StoredVersion> versions() {
    return List.of();
  }

  @Override
  public Map<Long, RawObject> manifests(List<StoredVersion> wanted) {
    return Map.of();
  }

  @Override
  public Map<String, String> tags() {
    return Map.of();
  }

  @Override
  public List<String> admirers() {
    return List.of();
  }

  @Override
  public Optional<Outline> outline() {
    return Optional.of(outline);
  }

  @Override
  public RawObject header() {
    return RawObject.parse(header);
  }

  @Override
  public InputStream body() throws IOException {
    return new GZIPInputStream(new ByteArrayInputStream(gzipped), BUFFER);
  }
}
