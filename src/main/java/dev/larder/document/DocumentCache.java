package dev.larder.document;

import static java.util.concurrent.CompletableFuture.supplyAsync;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import dev.larder.access.Access;
import dev.larder.blob.Scratch;
import dev.larder.catalog.Catalog;
import dev.larder.catalog.Listing;
import dev.larder.catalog.PackageHead;
import dev.larder.catalog.PackageView;
import dev.larder.http.Payload;
import dev.larder.http.Spool;
import dev.larder.npm.PackageName;
import dev.larder.runtime.Caches;
import dev.larder.runtime.Digests;
import dev.larder.runtime.Gzip;
import dev.larder.runtime.Workers;
import dev.larder.settings.ServerSettings;
import dev.larder.settings.Settings;
import jakarta.inject.Singleton;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Rendered documents: small ones in memory and large ones on disk, within the set budgets. */
@Singleton
final class DocumentCache {
  /** Clients choose the Host header, and each base URL costs a rendering of every document. */
  private static final int MOST_BASES = 16;

  private static final int WHOLE_BUDGET = 1 << 30;
  private static final int ENTRY_OVERHEAD = 1024;
  private static final int ETAG_BYTES = 16;

  /** A file may be evicted between being chosen and being opened. */
  private static final Executor AFTER_GRACE =
      CompletableFuture.delayedExecutor(20, TimeUnit.SECONDS);

  record Key(PackageName name, long packageId, Form form, String base, boolean gzipped) {}

  private final AsyncCache<Key, Rendered> documents;
  private final Cache<String, Boolean> bases;
  private final Catalog catalog;
  private final DocumentWriter writer;
  private final Scratch scratch;
  private final Workers workers;

  DocumentCache(
      Catalog catalog, DocumentWriter writer, Scratch scratch, Workers workers, Settings settings) {
    this.catalog = catalog;
    this.writer = writer;
    this.scratch = scratch;
    this.workers = workers;
    // Tarballs get the other half of the memory.
    long memory = settings.get(ServerSettings.MEMORY_CACHE) / 2;
    long disk = settings.get(ServerSettings.DOCUMENT_CACHE);
    this.documents =
        Caffeine.newBuilder()
            .maximumWeight(WHOLE_BUDGET)
            .<Key, Rendered>weigher((key, document) -> share(document.payload(), memory, disk))
            .removalListener(DocumentCache::discard)
            .buildAsync();
    this.bases =
        Caffeine.newBuilder()
            .maximumSize(MOST_BASES)
            .<String, Boolean>removalListener(
                (base, seen, cause) ->
                    documents.asMap().keySet().removeIf(k -> k.base.equals(base)))
            .build();
  }

  /** A rendering that is no older than the head. */
  CompletableFuture<Rendered> get(PackageHead head, Form form, String base, boolean gzipped) {
    var unused = bases.get(base, first -> true);
    Key key = new Key(head.name(), head.id(), form, base, gzipped);
    CompletableFuture<Rendered> entry =
        Caches.load(
            documents,
            key,
            () ->
                gzipped
                    ? supplyAsync(() -> render(key), workers.documents())
                    : get(head, form, base, true).thenApplyAsync(this::unzip, workers.documents()));
    return entry.thenCompose(
        document -> {
          if (document.head().revision() >= head.revision()) {
            return entry;
          }
          documents.asMap().remove(key, entry);
          return get(head, form, base, gzipped);
        });
  }

  private Rendered render(Key key) {
    return catalog
        .read(key.name(), view -> render(key, view))
        .orElseThrow(() -> Access.missing(key.name()));
  }

  private Rendered render(Key key, PackageView view) {
    if (view.head().id() != key.packageId() || !view.head().listed()) {
      throw Access.missing(key.name());
    }
    Listing listing = view.listing();
    if (key.form() instanceof Form.OneVersion one && listing.select(one.selector()).isEmpty()) {
      throw new UnknownVersion(view.head(), one.selector());
    }
    MessageDigest digest = Digests.sha256();
    Payload payload =
        Spool.collect(
            scratch,
            target -> {
              try (OutputStream out = Gzip.quick(new DigestOutputStream(target, digest))) {
                writer.write(view, listing, key.form(), key.base(), out);
              }
            });
    String etag = "W/\"" + HexFormat.of().formatHex(digest.digest(), 0, ETAG_BYTES) + '"';
    return new Rendered(view.head(), payload, etag);
  }

  private Rendered unzip(Rendered gzipped) {
    Payload plain =
        Spool.collect(
            scratch,
            out -> {
              try (InputStream in = new GZIPInputStream(gzipped.payload().open(), 32 * 1024)) {
                in.transferTo(out);
              }
            });
    return new Rendered(gzipped.head(), plain, gzipped.etag());
  }

  /** The part of its own medium's budget that a payload takes. */
  private static int share(Payload payload, long memory, long disk) {
    long budget = payload instanceof Payload.InMemory ? memory : disk;
    double part = (double) (payload.size() + ENTRY_OVERHEAD) / Math.max(budget, 1);
    return (int) (Math.min(part, 1) * WHOLE_BUDGET);
  }

  private static void discard(@Nullable Key key, @Nullable Rendered document, RemovalCause cause) {
    if (document != null && document.payload() instanceof Payload.OnDisk file) {
      AFTER_GRACE.execute(file::discard);
    }
  }
}
