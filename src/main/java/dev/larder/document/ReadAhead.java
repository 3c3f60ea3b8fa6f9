package dev.larder.document;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.catalog.Catalog;
import dev.larder.catalog.Heads;
import dev.larder.catalog.ListedVersion;
import dev.larder.catalog.PackageHead;
import dev.larder.catalog.PackageView;
import dev.larder.npm.PackageName;
import dev.larder.npm.Range;
import dev.larder.npm.RawObject;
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
import java.util.Optional;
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
  private static final List<String> FIELDS = List.of("dependencies", "optionalDependencies");

  /** A package that was checked upstream this recently is taken to be part of a cold install. */
  private static final Duration RECENT = Duration.ofMinutes(1);

  private static final int MOST_REMEMBERED = 5000;
  private static final int MOST_WAITING = 1000;

  /** Enough to hide the upstream's latency, and too few to crowd out what clients wait for. */
  private static final int AT_ONCE = 3;

  /** A document as a client asked for it. */
  public record Asked(Reader reader, Form form, String base, boolean gzipped) {}

  private final Cache<PackageName, Instant> lookedInto =
      Caffeine.newBuilder().maximumSize(MOST_REMEMBERED).build();

  /** A client does not say which version it wants, but the package that depends on it did. */
  private final Cache<PackageName, Range> expected =
      Caffeine.newBuilder().maximumSize(MOST_REMEMBERED).expireAfterWrite(RECENT).build();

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

  /** Never blocks. */
  public void after(PackageName name, Asked asked) {
    // The rendering that was just sent may be older than the last check.
    var unused = heads.find(name).thenAccept(head -> head.ifPresent(found -> after(found, asked)));
  }

  private void after(PackageHead head, Asked asked) {
    Instant checked = head.checkedAt();
    if (checked != null
        && head.showsUpstream()
        && checked.plus(RECENT).isAfter(clock.instant())
        && !checked.equals(lookedInto.asMap().put(head.name(), checked))) {
      enqueue(
          () -> CompletableFuture.runAsync(() -> plan(head.name(), asked), workers.documents()));
    }
  }

  private void plan(PackageName name, Asked asked) {
    RawObject manifest =
        catalog
            .read(name, view -> likelyVersion(view).map(view::manifest))
            .flatMap(found -> found)
            .orElse(RawObject.empty());
    for (String field : FIELDS) {
      RawObject ranges = manifest.object(field).orElse(RawObject.empty());
      for (String key : ranges.keys()) {
        PackageName dependency = PackageName.tryParse(key).orElse(null);
        // Git links, files and aliases are no ranges.
        Range range = ranges.text(key).flatMap(Range::tryParse).orElse(null);
        if (dependency != null
            && range != null
            && expected.asMap().putIfAbsent(dependency, range) == null) {
          enqueue(
              () ->
                  reads.document(
                      asked.reader(), dependency, asked.form(), asked.base(), asked.gzipped()));
        }
      }
    }
  }

  private Optional<ListedVersion> likelyVersion(PackageView view) {
    Range range = expected.getIfPresent(view.head().name());
    return range == null ? view.listing().latest() : view.listing().resolve(range);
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
