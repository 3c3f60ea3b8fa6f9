package dev.larder.document;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.access.Access;
import dev.larder.account.Caller;
import dev.larder.catalog.Catalog;
import dev.larder.catalog.Heads;
import dev.larder.catalog.ListedVersion;
import dev.larder.catalog.PackageHead;
import dev.larder.catalog.StoredVersion;
import dev.larder.catalog.Versions;
import dev.larder.npm.PackageName;
import dev.larder.problem.Problem;
import dev.larder.runtime.Workers;
import dev.larder.upstream.Fallback;
import dev.larder.upstream.TarballFetcher;
import dev.larder.upstream.Upstream;
import dev.larder.upstream.Upstreams;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The entry point for reading a package on a caller's behalf. Nothing here blocks. */
@Singleton
public final class PackageReads {
  private static final int MOST_VERSIONS_REMEMBERED = 30_000;

  /** A version whose tarball is in blob storage, and which the reader may have. */
  public record Held(PackageHead head, StoredVersion version) {}

  private record VersionKey(long packageId, long revision, String version) {}

  private final Cache<VersionKey, StoredVersion> heldVersions =
      Caffeine.newBuilder().maximumSize(MOST_VERSIONS_REMEMBERED).build();
  private final Heads heads;
  private final Versions versions;
  private final Catalog catalog;
  private final Access access;
  private final Upstreams upstreams;
  private final Fallback fallback;
  private final TarballFetcher fetcher;
  private final DocumentCache documents;
  private final Workers workers;
  private final Clock clock;

  PackageReads(
      Heads heads,
      Versions versions,
      Catalog catalog,
      Access access,
      Upstreams upstreams,
      Fallback fallback,
      TarballFetcher fetcher,
      DocumentCache documents,
      Workers workers,
      Clock clock) {
    this.heads = heads;
    this.versions = versions;
    this.catalog = catalog;
    this.access = access;
    this.upstreams = upstreams;
    this.fallback = fallback;
    this.fetcher = fetcher;
    this.documents = documents;
    this.workers = workers;
    this.clock = clock;
  }

  /** For a read that does not come from another registry. */
  public Reader reader(Caller caller) {
    return new Reader(caller, upstreams.direct());
  }

  /** The package, fetched or refreshed first if that is due. */
  public CompletableFuture<PackageHead> head(Reader reader, PackageName name) {
    return heads
        .find(name)
        .thenCompose(
            head ->
                isHidden(reader.caller(), name, head)
                    ? completedFuture(Optional.empty())
                    : fallback.freshen(name, head, reader.via()))
        .thenApply(head -> access.requireReadable(reader.caller(), name, head));
  }

  public CompletableFuture<Rendered> document(
      Reader reader, PackageName name, Form form, String base, boolean gzipped) {
    Function<PackageHead, CompletableFuture<Rendered>> render =
        head -> documents.get(head, form, base, gzipped);
    return (form instanceof Form.OneVersion
            ? withRefreshOnMiss(reader, name, render)
            : head(reader, name).thenCompose(render))
        .thenApply(
            rendered -> {
              access.requireReadable(reader.caller(), name, Optional.of(rendered.head()));
              return rendered;
            });
  }

  /** A version's tarball, downloaded first if it is not held. A held one needs no upstream. */
  public CompletableFuture<Held> tarball(Reader reader, PackageName name, String version) {
    return heads
        .find(name)
        .thenCompose(
            known ->
                known
                    .filter(head -> head.listed() && access.canRead(reader.caller(), head))
                    .map(head -> held(head, version))
                    .orElseGet(() -> completedFuture(Optional.empty())))
        .thenCompose(
            held ->
                held.isPresent()
                    ? completedFuture(held.get())
                    : withRefreshOnMiss(reader, name, head -> obtain(reader, head, version)));
  }

  /** True when no upstream's answer could make the package readable, so none need be asked. */
  private boolean isHidden(Caller caller, PackageName name, Optional<PackageHead> head) {
    if (head.isPresent() && head.get().listed()) {
      return !access.canRead(caller, head.get());
    }
    return caller.identity() == null
        && upstreams.route(name, head).stream().allMatch(Upstream::takesCredentials);
  }

  private <T> CompletableFuture<T> withRefreshOnMiss(
      Reader reader, PackageName name, Function<PackageHead, CompletableFuture<T>> read) {
    Instant asked = clock.instant();
    return head(reader, name)
        .thenCompose(read)
        .exceptionallyCompose(
            failure ->
                Problem.unwrap(failure) instanceof UnknownVersion miss
                    ? fallback
                        .refreshForMiss(miss.head, miss.selector, asked, reader.via())
                        .thenApply(head -> access.requireReadable(reader.caller(), name, head))
                        .thenCompose(
                            head ->
                                head.revision() == miss.head.revision()
                                    ? failedFuture(miss)
                                    : read.apply(head))
                    : failedFuture(failure))
        .exceptionallyCompose(
            failure ->
                failedFuture(
                    Problem.unwrap(failure) instanceof UnknownVersion miss
                        ? miss.asProblem()
                        : failure));
  }

  private CompletableFuture<Optional<Held>> held(PackageHead head, String version) {
    VersionKey key = new VersionKey(head.id(), head.revision(), version);
    StoredVersion known = heldVersions.getIfPresent(key);
    if (known != null) {
      return completedFuture(Optional.of(new Held(head, known)));
    }
    return supplyAsync(
        () ->
            versions
                .find(head.id(), version)
                .filter(stored -> stored.isServedBy(head))
                // A version published since the head was read may belong to a private package.
                .filter(stored -> head.hosted() || !stored.hosted())
                .map(stored -> remember(head, stored)),
        workers.lookups());
  }

  private Held remember(PackageHead head, StoredVersion stored) {
    heldVersions.put(new VersionKey(head.id(), head.revision(), stored.version()), stored);
    return new Held(head, stored);
  }

  private CompletableFuture<Held> obtain(Reader reader, PackageHead head, String version) {
    if (!head.showsUpstream()) {
      return held(head, version)
          .thenApply(held -> held.orElseThrow(() -> new UnknownVersion(head, version)));
    }
    return supplyAsync(() -> wanted(reader, head.name(), version), workers.documents())
        .thenCompose(
            wanted -> {
              StoredVersion stored = wanted.version().stored();
              return (stored == null
                      ? fetcher.fetch(wanted, reader.via())
                      : completedFuture(stored))
                  .thenApply(held -> remember(wanted.head(), held));
            });
  }

  private TarballFetcher.Wanted wanted(Reader reader, PackageName name, String version) {
    return catalog
        .read(
            name,
            view -> {
              PackageHead head =
                  access.requireReadable(reader.caller(), name, Optional.of(view.head()));
              ListedVersion listed =
                  view.listing()
                      .version(version)
                      .orElseThrow(() -> new UnknownVersion(head, version));
              return new TarballFetcher.Wanted(head, listed, view.manifest(listed));
            })
        .orElseThrow(() -> Access.missing(name));
  }
}
