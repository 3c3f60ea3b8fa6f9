package dev.larder.document;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.RemovalCause;
import dev.larder.catalog.PackageHead;
import dev.larder.http.Payload;
import dev.larder.policy.Policies;
import dev.larder.runtime.CacheUse;
import dev.larder.runtime.Caches;
import dev.larder.runtime.Workers;
import dev.larder.settings.ServerSettings;
import dev.larder.settings.Settings;
import jakarta.inject.Singleton;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Rendered documents: small ones in memory and large ones on disk, within the set budgets. */
@Singleton
final class DocumentCache {
  /** Clients choose the Host header, and each base URL costs a rendering of every document. */
  private static final int MOST_BASES = 16;

  private static final int WHOLE_BUDGET = 1 << 30;
  private static final int ENTRY_OVERHEAD = 1024;

  /** A file may be evicted between being chosen and being opened. */
  private static final Executor AFTER_GRACE =
      CompletableFuture.delayedExecutor(20, TimeUnit.SECONDS);

  private record Key(Renderer.Order order, boolean gzipped) {}

  /** A large document is first compressed for speed, and for size once it is sent this often. */
  private static final int SENDS_WORTH_TIGHTENING = 20;

  private final Cache<Payload, AtomicInteger> sends = Caches.builder().weakKeys().build();
  private final AsyncCache<Key, Outcome> documents;
  private final Cache<String, Boolean> bases;
  private final Renderer renderer;
  private final Policies policies;
  private final Workers workers;
  private final CacheUse.Counter use;

  DocumentCache(
      Renderer renderer, Policies policies, Workers workers, CacheUse cacheUse, Settings settings) {
    this.use = cacheUse.documents();
    this.renderer = renderer;
    this.policies = policies;
    this.workers = workers;
    // Tarballs get the other half of the memory.
    long memory = settings.get(ServerSettings.MEMORY_CACHE) / 2;
    long disk = settings.get(ServerSettings.DOCUMENT_CACHE);
    this.documents =
        Caches.builder()
            .maximumWeight(WHOLE_BUDGET)
            .<Key, Outcome>weigher((key, outcome) -> share(outcome, memory, disk))
            .removalListener(DocumentCache::discard)
            .buildAsync();
    this.bases =
        Caches.builder()
            .maximumSize(MOST_BASES)
            .<String, Boolean>removalListener(
                (base, seen, cause) ->
                    workers
                        .background()
                        .execute(
                            () ->
                                documents
                                    .asMap()
                                    .keySet()
                                    .removeIf(k -> k.order.base().equals(base))))
            .build();
  }

  /** A rendering that is no older than the head, by the rules of now. */
  CompletableFuture<Outcome> get(PackageHead head, Renderer.Order order, boolean gzipped) {
    use.asked();
    return find(head, order, gzipped);
  }

  private CompletableFuture<Outcome> find(PackageHead head, Renderer.Order order, boolean gzipped) {
    var unused = bases.get(order.base(), first -> true);
    Key key = new Key(order, gzipped);
    CompletableFuture<Outcome> entry =
        Caches.load(
            documents,
            key,
            () ->
                gzipped
                    ? supplyAsync(() -> render(head, order), workers.documents())
                    : find(head, order, true).thenApplyAsync(renderer::unzip, workers.documents()));
    return entry.thenCompose(
        outcome -> {
          if (outcome.head().revision() >= head.revision()
              && policies.isCurrent(outcome.validity())) {
            if (gzipped && outcome instanceof Rendered document) {
              countSend(key, entry, document);
            }
            return entry;
          }
          documents.asMap().remove(key, entry);
          return find(head, order, gzipped);
        });
  }

  private void countSend(Key key, CompletableFuture<Outcome> entry, Rendered document) {
    if (document.payload() instanceof Payload.OnDisk file
        && sends.get(file, first -> new AtomicInteger()).incrementAndGet()
            == SENDS_WORTH_TIGHTENING) {
      // If this fails, the document stays as it is.
      var unused =
          CompletableFuture.runAsync(() -> tighten(key, entry, document), workers.background());
    }
  }

  private void tighten(Key key, CompletableFuture<Outcome> entry, Rendered document) {
    Rendered tight = renderer.tighten(document);
    sends.put(tight.payload(), new AtomicInteger(SENDS_WORTH_TIGHTENING));
    if (!documents.asMap().replace(key, entry, completedFuture(tight))) {
      tight.payload().discard();
    }
  }

  private Outcome render(PackageHead head, Renderer.Order order) {
    use.missed();
    return renderer.render(head, order);
  }

  /** The part of its own medium's budget that an outcome takes. */
  private static int share(Outcome outcome, long memory, long disk) {
    Payload payload = outcome instanceof Rendered document ? document.payload() : null;
    long budget = payload instanceof Payload.OnDisk ? disk : memory;
    long size = (payload == null ? 0 : payload.size()) + ENTRY_OVERHEAD;
    return (int) (Math.min((double) size / Math.max(budget, 1), 1) * WHOLE_BUDGET);
  }

  private static void discard(@Nullable Key key, @Nullable Outcome outcome, RemovalCause cause) {
    if (outcome instanceof Rendered document && document.payload() instanceof Payload.OnDisk file) {
      AFTER_GRACE.execute(file::discard);
    }
  }
}
