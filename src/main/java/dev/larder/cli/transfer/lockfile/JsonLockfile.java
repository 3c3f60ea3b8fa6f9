package dev.larder.cli.transfer.lockfile;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.larder.cli.transfer.lockfile.Entries.Reference;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** npm's package-lock.json and npm-shrinkwrap.json, and bun.lock. */
final class JsonLockfile {
  private static final String MODULES = "node_modules/";
  private static final List<String> DEPENDENCY_FIELDS =
      List.of("dependencies", "devDependencies", "optionalDependencies", "peerDependencies");

  /** Bun writes trailing commas, and allows comments. */
  private static final JsonMapper JSON =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .build();

  private record Entry(String key, JsonNode value, long line) {}

  private final Entries entries;
  private final Map<String, List<Entry>> sections = new HashMap<>();
  private boolean isLockfile;

  JsonLockfile(Entries entries) {
    this.entries = entries;
  }

  void read(String text) {
    try (JsonParser json = JSON.createParser(text)) {
      readSections(json);
    } catch (IOException e) {
      JsonLocation place =
          e instanceof JsonProcessingException broken ? broken.getLocation() : null;
      throw entries.problem(
          place == null ? 1 : place.getLineNr(), "this is not valid JSON, or it is cut short.");
    }
    List<Entry> packages = sections.get("packages");
    List<Entry> tree = sections.getOrDefault("dependencies", List.of());
    // The oldest shrinkwraps have no lockfileVersion; a package.json has no objects here.
    if (!isLockfile && (tree.isEmpty() || !tree.get(0).value().isObject())) {
      throw entries.unknownKind();
    }
    if (packages == null) {
      tree.forEach(this::addFromTree);
      return;
    }
    Set<String> urls = urlDependencies(packages);
    for (Entry entry : packages) {
      if (entry.value().isArray()) {
        addFromBun(entry);
      } else {
        addFromPath(entry, urls);
      }
    }
  }

  private void readSections(JsonParser json) throws IOException {
    json.nextToken();
    for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
      isLockfile |= field.equals("lockfileVersion");
      if (json.nextToken() != JsonToken.START_OBJECT) {
        json.skipChildren();
        continue;
      }
      List<Entry> section = sections.computeIfAbsent(field, first -> new ArrayList<>());
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        long line = json.currentTokenLocation().getLineNr();
        json.nextToken();
        JsonNode value = json.readValueAsTree();
        section.add(new Entry(key, requireNonNullElse(value, JSON.nullNode()), line));
      }
    }
    if (json.nextToken() != null) {
      throw entries.problem(json.currentLocation().getLineNr(), "more follows the lockfile's end.");
    }
  }

  /** Lockfile version 1. */
  private void addFromTree(Entry entry) {
    JsonNode value = entry.value();
    if (!value.path("bundled").asBoolean()) {
      Reference reference = Reference.of(entry.key(), value.path("version").asText(""));
      entries.add(entry.line(), reference, value.path("integrity").asText(""));
    }
    for (Map.Entry<String, JsonNode> nested : value.path("dependencies").properties()) {
      addFromTree(new Entry(nested.getKey(), nested.getValue(), entry.line()));
    }
  }

  /** Lockfile versions 2 and 3. */
  private void addFromPath(Entry entry, Set<String> urls) {
    JsonNode value = entry.value();
    int modules = entry.key().lastIndexOf(MODULES);
    String resolved = value.path("resolved").asText("");
    // What the project itself bundles is marked too, but is downloaded and so has a source.
    boolean insideAnother = value.path("inBundle").asBoolean() && resolved.isEmpty() && modules > 0;
    if (modules < 0 || insideAnother) {
      return;
    }
    String name = value.path("name").asText(entry.key().substring(modules + MODULES.length()));
    if (value.path("link").asBoolean()) {
      entries.skip(name, "file:" + resolved);
    } else if (urls.contains(resolved) || resolved.matches("(?!https?:)[a-z+]+:.*")) {
      entries.skip(name, resolved);
    } else if (value.has("version") || !value.path("optional").asBoolean()) {
      Reference reference = Reference.of(name, value.path("version").asText(""));
      entries.add(entry.line(), reference, value.path("integrity").asText(""));
    }
  }

  private void addFromBun(Entry entry) {
    JsonNode value = entry.value();
    if (!value.path(2).path("bundled").asBoolean()) {
      entries.add(
          entry.line(), Reference.parse(value.path(0).asText("")), value.path(3).asText(""));
    }
  }

  /** A tarball's URL looks like a registry's link; only the dependency on it tells them apart. */
  private static Set<String> urlDependencies(List<Entry> packages) {
    return packages.stream()
        .flatMap(entry -> DEPENDENCY_FIELDS.stream().map(entry.value()::path))
        .flatMap(JsonNode::valueStream)
        .map(JsonNode::asText)
        .filter(wanted -> wanted.matches("https?:.*"))
        .collect(Collectors.toSet());
  }
}
