package dev.larder.cli.transfer;

import static java.util.Objects.requireNonNull;

import dev.larder.npm.Integrity;
import dev.larder.npm.PackageName;
import dev.larder.npm.RawObject;
import dev.larder.npm.TarballInspector;
import dev.larder.problem.Problem;
import dev.larder.runtime.Dates;
import dev.larder.settings.TextFiles;
import dev.larder.transfer.Selection;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Loose tarballs, such as npm pack makes. Each is dated by its file, and there are no tags. */
final class TarballFolder implements PackageFolder {
  /** The server applies its own limits; these only keep this command within bounds. */
  private static final TarballInspector INSPECTOR =
      new TarballInspector(16L << 30, 2_000_000, 16 << 20);

  private record Packed(Path file, RawObject manifest, Integrity integrity, Instant modified) {}

  private final List<Path> files;
  private final BiConsumer<Path, String> failures;

  TarballFolder(List<Path> files, BiConsumer<Path, String> failures) {
    this.files = files;
    this.failures = failures;
  }

  @Override
  public void each(Selection selection, Consumer<FolderPackage> receiver) {
    Map<PackageName, Map<String, Packed>> packages = new LinkedHashMap<>();
    for (Path file : files) {
      try {
        add(file, selection, packages);
      } catch (Problem problem) {
        failures.accept(file, problem.getMessage());
      } catch (IOException e) {
        failures.accept(file, TextFiles.reason(e));
      } catch (UncheckedIOException e) {
        failures.accept(file, TextFiles.reason(requireNonNull(e.getCause())));
      }
    }
    packages.forEach((name, versions) -> receiver.accept(describe(name, versions)));
  }

  private static void add(
      Path file, Selection selection, Map<PackageName, Map<String, Packed>> packages)
      throws IOException {
    RawObject manifest = INSPECTOR.inspect(file).packageJson();
    PackageName name = PackageName.parse(manifest.text("name").orElse("").strip());
    // As npm cleans a version before it publishes it.
    String version = manifest.text("version").orElse("").replaceAll("^[\\s=v]+|\\+.*|\\s+$", "");
    if (version.isEmpty()) {
      throw Problem.invalid("Its package.json has no version.");
    }
    if (!selection.includes(name)) {
      return;
    }
    Packed packed =
        new Packed(file, manifest, Integrity.of(file), Files.getLastModifiedTime(file).toInstant());
    Packed twin =
        packages.computeIfAbsent(name, first -> new LinkedHashMap<>()).putIfAbsent(version, packed);
    if (twin != null && !twin.integrity().equals(packed.integrity())) {
      throw Problem.invalid(
          "%s@%s is also in %s, with other bytes; that one was taken."
              .formatted(name, version, twin.file()));
    }
  }

  private static FolderPackage describe(PackageName name, Map<String, Packed> packed) {
    RawObject versions = RawObject.empty();
    RawObject times = RawObject.empty();
    Map<String, Path> tarballs = new HashMap<>();
    packed.forEach(
        (version, one) -> {
          RawObject dist = RawObject.empty().put("integrity", one.integrity().sri());
          versions.put(version, one.manifest().put("dist", dist));
          times.put(version, Dates.format(one.modified()));
          tarballs.put(version, one.file());
        });
    return new FolderPackage(
        name, RawObject.empty().put("versions", versions).put("time", times), tarballs);
  }
}
