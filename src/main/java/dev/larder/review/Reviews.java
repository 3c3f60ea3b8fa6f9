package dev.larder.review;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import dev.larder.account.Caller;
import dev.larder.document.PackageReads;
import dev.larder.document.PackageReads.Reviewable;
import dev.larder.npm.Manifests;
import dev.larder.npm.PackageName;
import dev.larder.npm.RawObject;
import dev.larder.policy.Policies;
import dev.larder.policy.Verdict;
import dev.larder.problem.Problem;
import dev.larder.runtime.Workers;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import java.io.OutputStream;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lists, reads and compares the files of versions, on a caller's behalf. A selector is a version, a
 * tag or a range. Nothing here blocks; {@link Workers#waitFor} is for a thread that may.
 */
@Singleton
public final class Reviews {
  /** Bounds the memory that reviews take, and leaves the processors to installs. */
  private static final int AT_ONCE = 2;

  private static final int MOST_WAITING = 64;

  public record FileList(String name, String version, long unpackedSize, List<PackedFile> files) {}

  /**
   * One file.
   *
   * @param text null if the file is binary or over 1 MB
   * @param bytes writes it as it is to a stream, and blocks
   */
  public record FileContent(
      String version, PackedFile file, @Nullable String text, Consumer<OutputStream> bytes) {}

  /** A tarball in blob storage that is not published yet. */
  public record Staged(String version, String sha512Hex, RawObject manifest) {}

  private final ExecutorService pool =
      new ThreadPoolExecutor(
          AT_ONCE,
          AT_ONCE,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MOST_WAITING),
          Workers.daemons("review"),
          (task, full) -> {
            throw Problem.throttled(
                "Too many diffs and file lists are being made; try again shortly.",
                Duration.ofSeconds(2));
          });
  private final PackageReads reads;
  private final Policies policies;
  private final Tarballs tarballs;
  private final Clock clock;

  Reviews(PackageReads reads, Policies policies, Tarballs tarballs, Clock clock) {
    this.reads = reads;
    this.policies = policies;
    this.tarballs = tarballs;
    this.clock = clock;
  }

  public CompletableFuture<FileList> files(Caller caller, PackageName name, String selector) {
    return find(caller, name, selector).thenCompose(found -> queued(() -> list(name, open(found))));
  }

  public CompletableFuture<FileContent> file(
      Caller caller, PackageName name, String selector, String path) {
    return find(caller, name, selector)
        .thenCompose(found -> queued(() -> content(name, open(found), path)));
  }

  public CompletableFuture<Diff> diff(Caller caller, PackageName name, String from, String to) {
    return find(caller, name, from)
        .thenCompose(
            before ->
                find(caller, name, to)
                    .thenCompose(
                        after -> {
                          Verdict verdict = policies.verdict(name, after.version());
                          return queued(() -> compare(name, open(before), open(after), verdict));
                        }));
  }

  /**
   * Compares a published version with a staged one, which the caller must have been found entitled
   * to see.
   *
   * @param from null if nothing is published yet
   */
  public CompletableFuture<Diff> diff(
      Caller caller, PackageName name, @Nullable String from, Staged to) {
    Instant now = clock.instant();
    Verdict verdict =
        policies.of(name).judge(to.version(), true, now, Manifests.license(to.manifest()), now);
    CompletableFuture<Optional<Reviewable>> published =
        from == null
            ? completedFuture(Optional.empty())
            : find(caller, name, from).thenApply(Optional::of);
    return published.thenCompose(
        before ->
            queued(
                () -> {
                  Side staged =
                      new Side(to.version(), to.manifest(), tarballs.open(to.sha512Hex()));
                  return compare(name, before.map(this::open).orElse(null), staged, verdict);
                }));
  }

  private CompletableFuture<Reviewable> find(Caller caller, PackageName name, String selector) {
    return reads.forReview(reads.reader(caller), name, selector);
  }

  private <T> CompletableFuture<T> queued(Supplier<T> work) {
    return supplyAsync(work, pool);
  }

  private Side open(Reviewable found) {
    return new Side(
        found.version().version(),
        found.manifest(),
        tarballs.open(found.version().integrity().sha512Hex()));
  }

  private static FileList list(PackageName name, Side side) {
    Contents contents = side.contents();
    return new FileList(name.value(), side.version(), contents.unpackedSize(), contents.files());
  }

  private FileContent content(PackageName name, Side side, String path) {
    PackedFile file =
        side.contents()
            .file(path)
            .orElseThrow(
                () ->
                    Problem.notFound(
                        "Version %s of %s has no file %s; give a path from its list of files."
                            .formatted(Problem.quote(side.version()), name, Problem.quote(path))));
    String text =
        file.binary() || file.size() > FileChanges.LARGEST_TEXT
            ? null
            : tarballs.texts(side.opened(), List.of(path)).get(path);
    return new FileContent(
        side.version(), file, text, out -> tarballs.copy(side.opened(), path, out));
  }

  private Diff compare(PackageName name, @Nullable Side from, Side to, Verdict verdict) {
    return new Diff(
        name.value(),
        from == null ? null : from.version(),
        to.version(),
        DiffAlerts.of(from, to, verdict),
        DependencyChanges.between(
            from == null ? RawObject.empty() : from.manifest(), to.manifest()),
        FileChanges.between(tarballs, from, to));
  }

  @PreDestroy
  void stop() {
    pool.shutdownNow();
  }
}
