package dev.larder.document;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.github.benmanes.caffeine.cache.Cache;
import dev.larder.catalog.Catalog;
import dev.larder.catalog.Heads;
import dev.larder.catalog.PackageHead;
import dev.larder.npm.PackageName;
import dev.larder.runtime.Caches;
import dev.larder.runtime.Workers;
import dev.larder.settings.Settings;
import dev.larder.settings.UpstreamSettings;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gets the documents of a package's dependencies ready while npm is still busy with the package.
 *
 * <p>On a small machine npm asks for one document at a time, so an install through a cold or stale
 * registry would wait for the upstream hundreds of times over. This looks one level ahead of what
 * was really asked for, as the same reader, and fetches no tarball.
 */
@Singleton
public final class ReadAhead {
  private static final Set<String> RESOLVING_COMMANDS = Set.of("install", "update", "exec");

  /** A package that was checked upstream this recently is taken to be part of a cold install. */
  private static final Duration RECENT = Duration.ofMinutes(1);

  private static final int MOST_REMEMBERED = 5000;
  private static final int MOST_WAITING = 1000;

  /** Enough to hide the upstream's latency, and too few to crowd out what clients wait for. */
  private static final int AT_ONCE = 3;

  /** A document as a client asked for it. */
  public record Asked(Reader reader, Form form, String base, boolean gzipped) {}

  private final Cache<PackageName, Instant> lookedInto =
      Caches.builder().maximumSize(MOST_REMEMBERED).expireAfterWrite(RECENT).build();

  private final Expectations expectations = new Expectations();

  private final Deque<Supplier<CompletableFuture<?>>> waiting = new ArrayDeque<>();
  private final PackageReads reads;
  private final Heads heads;
  private final Catalog catalog;
  private final Workers workers;
  private final Clock clock;
  private final boolean enabled;
  private int running;

  ReadAhead(
      PackageReads reads,
      Heads heads,
      Catalog catalog,
      Workers workers,
      Clock clock,
      Settings settings) {
    this.heads = heads;
    this.reads = reads;
    this.catalog = catalog;
    this.workers = workers;
    this.clock = clock;
    this.enabled = settings.get(UpstreamSettings.READ_AHEAD);
  }

  /** Takes the header {@code npm-command}. Other clients ask in parallel, and need no help. */
  public boolean helps(@Nullable String npmCommand) {
    return enabled && npmCommand != null && RESOLVING_COMMANDS.contains(npmCommand);
  }

  /**
   * Never blocks.
   *
   * @param waited the document was not ready; if it was, and not thanks to us, the registry is warm
   */
  public void after(PackageName name, Asked asked, boolean waited) {
    if (!waited && !expectations.isExpected(name)) {
      return;
    }
    // The rendering that was just sent may be older than the last check.
    var unused = heads.find(name).thenAccept(head -> head.ifPresent(found -> after(found, asked)));
  }

  private void after(PackageHead head, Asked asked) {
    Instant checked = head.checkedAt();
    if (checked != null
        && head.showsUpstream()
        && checked.plus(RECENT).isAfter(clock.instant())
        && !checked.equals(lookedInto.asMap().put(head.name(), checked))) {
      lookInto(head, asked);
    }
  }

  private void lookInto(PackageHead head, Asked asked) {
    enqueue(() -> CompletableFuture.runAsync(() -> plan(head, asked), workers.documents()));
  }

  private void plan(PackageHead head, Asked asked) {
    expectations.siblingsOf(head.name()).ifPresent(siblings -> fetch(siblings, asked));
    catalog
        .readSince(head, expectations::likely)
        .orElse(List.of())
        .forEach(needed -> fetch(needed, asked));
  }

  private void fetch(Dependencies needed, Asked asked) {
    needed
        .ranges()
        .forEach(
            (name, range) -> {
              if (expectations.expect(name, range)) {
                enqueue(() -> prepare(name, asked));
              }
            });
  }

  /** A client asks for a document once, however many of its versions it then chooses. */
  private CompletableFuture<?> prepare(PackageName name, Asked asked) {
    return reads
        .document(asked.reader(), name, asked.form(), asked.base(), asked.gzipped())
        .thenAccept(
            document -> {
              if (lookedInto.getIfPresent(name) != null) {
                lookInto(document.head(), asked);
              }
            });
  }

  private void enqueue(Supplier<CompletableFuture<?>> step) {
    synchronized (waiting) {
      if (waiting.size() < MOST_WAITING) {
        waiting.add(step);
      }
      if (running == AT_ONCE) {
        return;
      }
      running++;
    }
    workers.lookups().execute(this::next);
  }

  /** A failure is ignored: the client meets it again if it really needs that package. */
  private void next() {
    Supplier<CompletableFuture<?>> step;
    synchronized (waiting) {
      step = waiting.poll();
      if (step == null) {
        running--;
        return;
      }
    }
    var unused =
        completedFuture(step)
            .thenCompose(Supplier::get)
            .whenCompleteAsync((result, failure) -> next(), workers.lookups());
  }
}
