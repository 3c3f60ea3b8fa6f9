package dev.larder.transfer;

import dev.larder.blob.Blobs;
import dev.larder.blob.Scratch;
import dev.larder.catalog.Listing;
import dev.larder.catalog.NewVersion;
import dev.larder.catalog.StoredVersion;
import dev.larder.http.Upload;
import dev.larder.npm.Outline;
import dev.larder.npm.PackageName;
import dev.larder.npm.RawObject;
import dev.larder.npm.TarballFacts;
import dev.larder.npm.TarballInspector;
import dev.larder.npm.TarballReader;
import dev.larder.npm.Version;
import dev.larder.problem.Problem;
import dev.larder.publish.HostedVersions;
import dev.larder.runtime.Dates;
import dev.larder.settings.LimitSettings;
import dev.larder.settings.Settings;
import jakarta.inject.Singleton;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;

/** Makes hosted versions of another registry's, forgiving what a publish would refuse. */
@Singleton
final class ImportedVersions {
  /** GitLab and others list little more than dependencies; the tarball knows the rest. */
  private static final List<String> OFTEN_LEFT_OUT =
      List.of(
          "description",
          "keywords",
          "author",
          "license",
          "homepage",
          "repository",
          "bugs",
          "bin",
          "engines",
          "os",
          "cpu",
          "libc",
          "peerDependenciesMeta");

  /** What npm sends for a package without a README. */
  private static final String NO_README = "ERROR: No README data found!";

  private final HostedVersions hostedVersions;
  private final TarballInspector inspector;
  private final TarballReader reader;
  private final Blobs blobs;
  private final Scratch scratch;
  private final Clock clock;

  ImportedVersions(
      HostedVersions hostedVersions,
      TarballInspector inspector,
      Blobs blobs,
      Scratch scratch,
      Clock clock,
      Settings settings) {
    this.hostedVersions = hostedVersions;
    this.inspector = inspector;
    this.reader =
        new TarballReader(
            settings.get(LimitSettings.TARBALL_UNPACKED),
            settings.get(LimitSettings.TARBALL_ENTRIES));
    this.blobs = blobs;
    this.scratch = scratch;
    this.clock = clock;
  }

  /** Downloads a version, and stores its tarball once that has proved to be one. */
  NewVersion fetch(Source source, ForeignDocument document, Outline.Entry entry) {
    RawObject manifest = document.manifest(entry);
    try (Upload tarball = source.tarball(document.name(), entry.version(), manifest)) {
      NewVersion version =
          describe(document, entry, manifest, tarball, facts(tarball.path()), clock.instant());
      blobs.store(tarball.integrity().sha512Hex(), tarball.path());
      return version;
    }
  }

  /** For a version whose tarball is already in blob storage. */
  NewVersion fromBlob(ForeignDocument document, Outline.Entry entry, StoredTarball stored) {
    TarballFacts facts = facts(blobs.localFile(stored.integrity().sha512Hex()));
    return describe(
        document, entry, document.manifest(entry), digestsOf(stored), facts, clock.instant());
  }

  /** For a version that was kept from the upstream, and that the import does not bring. */
  NewVersion adopt(PackageName name, StoredVersion held, RawObject manifest) {
    TarballFacts facts;
    try {
      facts = facts(blobs.localFile(held.integrity().sha512Hex()));
    } catch (Problem problem) {
      if (problem.kind() == Problem.Kind.UNAVAILABLE) {
        throw problem;
      }
      // It has been served as it is, and stays so.
      facts = unknown(0, 0);
    }
    Upload tarball = digestsOf(new StoredTarball(held.integrity(), held.size()));
    keepListedDependencies(manifest, facts);
    return hostedVersions.build(
        name, Version.of(held.version()), manifest, tarball, facts, held.publishedAt(), null);
  }

  private NewVersion describe(
      ForeignDocument document,
      Outline.Entry entry,
      RawObject manifest,
      Upload tarball,
      TarballFacts facts,
      Instant now) {
    OFTEN_LEFT_OUT.stream()
        .filter(field -> !manifest.has(field))
        .forEach(field -> manifest.copy(field, facts.packageJson()));
    if (!manifest.has("maintainers") && !document.header().isBlank("maintainers")) {
      manifest.copy("maintainers", document.header());
    }
    boolean isLatest = entry.version().equals(document.tags().get(Listing.LATEST));
    Optional<String> listedReadme =
        readme(manifest).or(() -> isLatest ? readme(document.header()) : Optional.empty());
    keepListedDependencies(manifest, facts);
    NewVersion built =
        hostedVersions.build(
            document.name(),
            Version.of(entry.version()),
            manifest,
            tarball,
            facts,
            Dates.parse(entry.time()).orElse(now),
            null);
    return built.readme() != null || listedReadme.isEmpty()
        ? built
        : new NewVersion(
            built.version(),
            built.manifest(),
            built.integrity(),
            built.size(),
            built.publishedAt(),
            listedReadme.get(),
            null,
            null);
  }

  /** Installs have always had them, even where the tarball's package.json is silent or broken. */
  private static void keepListedDependencies(RawObject manifest, TarballFacts facts) {
    HostedVersions.DEPENDENCIES.stream()
        .filter(field -> !facts.packageJson().has(field))
        .forEach(field -> facts.packageJson().copy(field, manifest));
  }

  /** Old tarballs exist whose package.json is missing or broken. They must still be archives. */
  private TarballFacts facts(Path tarball) {
    try {
      return inspector.inspect(tarball);
    } catch (Problem problem) {
      if (problem.kind() != Problem.Kind.INVALID) {
        throw problem;
      }
      LongAdder files = new LongAdder();
      LongAdder bytes = new LongAdder();
      reader.walk(
          tarball,
          (file, content) -> {
            files.increment();
            bytes.add(file.size());
          });
      return unknown(files.intValue(), bytes.sum());
    }
  }

  /** Building a version reads only an upload's digests and size, so its file need not exist. */
  private Upload digestsOf(StoredTarball stored) {
    return new Upload(scratch.newFile(), stored.integrity(), stored.size());
  }

  private static TarballFacts unknown(int files, long bytes) {
    return new TarballFacts(RawObject.empty(), null, null, files, bytes, false, false);
  }

  private static Optional<String> readme(RawObject holder) {
    return holder.text("readme").filter(text -> !text.isBlank() && !text.equals(NO_README));
  }
}
