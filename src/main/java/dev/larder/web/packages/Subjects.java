package dev.larder.web.packages;

import dev.larder.access.Access;
import dev.larder.catalog.Catalog;
import dev.larder.catalog.ListedVersion;
import dev.larder.catalog.Listing;
import dev.larder.catalog.PackageHead;
import dev.larder.catalog.PackageView;
import dev.larder.document.PackageReads;
import dev.larder.npm.PackageName;
import dev.larder.npm.RawObject;
import dev.larder.policy.Policies;
import dev.larder.policy.Screened;
import dev.larder.policy.Verdict;
import dev.larder.problem.Problem;
import dev.larder.runtime.Workers;
import dev.larder.search.ManifestFacts;
import dev.larder.web.kit.Screen;
import dev.larder.web.kit.Visit;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.Response;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;

/** Opens a package for a visitor, fetching or refreshing it first as any read does. */
@Singleton
final class Subjects {
  /** Few, as a listing of tens of thousands of versions is large, and installs come first. */
  private static final int AT_ONCE = 2;

  /** Good only during the call that is given it. */
  record Opened(PackageView view, Screened screened, Subject subject) {}

  private final ExecutorService pool =
      Executors.newFixedThreadPool(AT_ONCE, Workers.daemons("pages"));
  private final PackageReads reads;
  private final Catalog catalog;
  private final Access access;
  private final Policies policies;

  Subjects(PackageReads reads, Catalog catalog, Access access, Policies policies) {
    this.reads = reads;
    this.catalog = catalog;
    this.access = access;
    this.policies = policies;
  }

  /** At the version that the parameter {@code version} selects, or else the latest. */
  <T> CompletableFuture<T> open(Visit visit, String text, Function<Opened, T> reader) {
    PackageName name = PackageName.parse(text);
    return reads
        .head(reads.reader(visit.caller()), name)
        .thenApplyAsync(
            head ->
                catalog
                    .read(name, view -> reader.apply(opened(visit, view)))
                    .orElseThrow(() -> Access.missing(name)),
            pool);
  }

  Executor pool() {
    return pool;
  }

  /** Ends a page that waits for a tarball. If that fails, the page stays and says why. */
  <T> CompletableFuture<Response> finish(
      Screen screen, CompletableFuture<T> awaited, Function<T, Screen> fill) {
    return awaited
        .thenApplyAsync(fill, pool)
        .handleAsync(
            (filled, failure) -> failure == null ? filled.ok() : screen.failed(failure), pool);
  }

  private Opened opened(Visit visit, PackageView view) {
    PackageName name = view.head().name();
    PackageHead head = access.requireReadable(visit.caller(), name, Optional.of(view.head()));
    Listing all = view.listing();
    Screened screened = policies.screen(head, all);
    String selector = visit.query().textOr("version", Listing.LATEST);
    ListedVersion version =
        all.version(selector)
            .or(() -> screened.shown().select(selector))
            .or(() -> all.select(selector))
            .orElseThrow(
                () ->
                    Problem.notFound(
                        "%s has no version %s.".formatted(name, Problem.quote(selector))));
    Verdict verdict = screened.verdict(version.version());
    boolean open = verdict.allowed() || visit.caller().isAdmin();
    ManifestFacts facts = new ManifestFacts(open ? view.manifest(version) : RawObject.empty());
    boolean chosen = visit.query().flag("version");
    return new Opened(
        view,
        screened,
        new Subject(head, version, verdict, facts, chosen, open, all.versions().size()));
  }

  @PreDestroy
  void stop() {
    pool.shutdownNow();
  }
}
