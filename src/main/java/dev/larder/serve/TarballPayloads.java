package dev.larder.serve;

import static java.util.concurrent.CompletableFuture.supplyAsync;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.blob.Blobs;
import dev.larder.catalog.StoredVersion;
import dev.larder.http.Payload;
import dev.larder.problem.Problem;
import dev.larder.runtime.Caches;
import dev.larder.runtime.Workers;
import dev.larder.settings.ServerSettings;
import dev.larder.settings.Settings;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.concurrent.CompletableFuture;

/** The bytes of stored tarballs: small ones from memory, large ones as a local file. */
@Singleton
final class TarballPayloads {
  private static final int ENTRY_OVERHEAD = 400;

  private final AsyncCache<String, Payload> small;
  private final Blobs blobs;
  private final Workers workers;

  TarballPayloads(Blobs blobs, Workers workers, Settings settings) {
    this.blobs = blobs;
    this.workers = workers;
    this.small =
        Caffeine.newBuilder()
            .maximumWeight(settings.get(ServerSettings.MEMORY_CACHE) / 2)
            .<String, Payload>weigher((digest, payload) -> (int) payload.size() + ENTRY_OVERHEAD)
            .buildAsync();
  }

  CompletableFuture<Payload> of(StoredVersion version) {
    String digest = version.integrity().sha512Hex();
    if (version.size() <= Payload.LARGEST_IN_MEMORY) {
      return Caches.load(
          small, digest, () -> supplyAsync(() -> read(version), workers.transfers()));
    }
    return blobs
        .peek(digest)
        .map(CompletableFuture::completedFuture)
        .orElseGet(() -> supplyAsync(() -> blobs.localFile(digest), workers.transfers()))
        .thenApply(file -> new Payload.OnDisk(file, version.size()));
  }

  private Payload read(StoredVersion version) {
    try {
      byte[] bytes = Files.readAllBytes(blobs.localFile(version.integrity().sha512Hex()));
      if (bytes.length != version.size()) {
        throw Problem.unavailable(
            "The stored tarball is damaged; an admin must restore it from a backup.", null);
      }
      return new Payload.InMemory(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
