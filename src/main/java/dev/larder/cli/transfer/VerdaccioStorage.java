package dev.larder.cli.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.npm.PackageName;
import dev.larder.npm.RawObject;
import dev.larder.problem.Problem;
import dev.larder.settings.TextFiles;
import dev.larder.transfer.Selection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Verdaccio's storage: a folder for each package, with its document and its tarballs. */
final class VerdaccioStorage implements PackageFolder {
  private static final String DOCUMENT = "package.json";

  private final Path folder;
  private final BiConsumer<Path, String> failures;

  VerdaccioStorage(Path folder, BiConsumer<Path, String> failures) {
    this.folder = folder;
    this.failures = failures;
  }

  /** The file that lists the published packages, as opposed to the cached ones. */
  static Optional<Path> index(Path folder) {
    return Stream.of(".verdaccio-db.json", ".sinopia-db.json")
        .map(folder::resolve)
        .filter(Files::isRegularFile)
        .findFirst();
  }

  /** For a copy of the storage that has lost its hidden index. */
  static boolean liesBeside(Path tarball) {
    try {
      return parse(tarball.resolveSibling(DOCUMENT)).has("versions");
    } catch (Problem noDocument) {
      return false;
    }
  }

  @Override
  public void each(Selection selection, Consumer<FolderPackage> receiver) {
    Optional<Set<String>> published = index(folder).map(VerdaccioStorage::listedIn);
    for (Path file : PackageFolder.files(folder, DOCUMENT::equals, failures)) {
      PackageName name = nameOf(file).filter(selection::includes).orElse(null);
      if (name == null) {
        continue;
      }
      boolean named = selection.exactNames().contains(name);
      if (!named && !published.map(names -> names.contains(name.value())).orElse(true)) {
        continue;
      }
      FolderPackage found;
      try {
        RawObject document = parse(file);
        if (!named && published.isEmpty() && !document.isBlank("_distfiles")) {
          continue;
        }
        found = read(name, document, file);
      } catch (Problem unreadable) {
        failures.accept(file, unreadable.getMessage());
        continue;
      }
      receiver.accept(found);
    }
  }

  /** Versions that an uplink lists and nobody has downloaded are left out. */
  private static FolderPackage read(PackageName name, RawObject document, Path file) {
    RawObject versions = document.object("versions").orElse(RawObject.empty());
    RawObject fromUplinks = document.object("_distfiles").orElse(RawObject.empty());
    Map<String, Path> tarballs = new HashMap<>();
    for (String version : List.copyOf(versions.keys())) {
      String usual = name.bare() + "-" + version + ".tgz";
      String linked =
          versions
              .object(version)
              .flatMap(manifest -> manifest.object("dist"))
              .flatMap(dist -> dist.text("tarball"))
              .orElse(usual);
      List<String> candidates = Stream.of(linked, usual).map(VerdaccioStorage::fileName).toList();
      Optional<Path> tarball =
          candidates.stream().map(file::resolveSibling).filter(Files::isRegularFile).findFirst();
      if (tarball.isPresent()) {
        tarballs.put(version, tarball.get());
      } else if (candidates.stream().anyMatch(fromUplinks::has)) {
        versions.remove(version);
      }
    }
    document.put("versions", versions).remove("_distfiles").remove("_uplinks");
    return new FolderPackage(name, document, tarballs);
  }

  /** Never a path, so that a document cannot name a file outside its folder. */
  private static String fileName(String link) {
    return link.replaceAll("(?s).*[/\\\\]|[\\p{Cc}:]", "");
  }

  private static Optional<PackageName> nameOf(Path document) {
    int depth = document.getNameCount();
    String bare = depth > 1 ? document.getName(depth - 2).toString() : "";
    String above = depth > 2 ? document.getName(depth - 3).toString() : "";
    return PackageName.tryParse(above.startsWith("@") ? above + "/" + bare : bare);
  }

  private static Set<String> listedIn(Path index) {
    return parse(index)
        .tree("list")
        .valueStream()
        .map(JsonNode::asText)
        .collect(Collectors.toSet());
  }

  private static RawObject parse(Path file) {
    return RawObject.parse(TextFiles.read(file).getBytes(UTF_8), "The file " + file.getFileName());
  }
}
