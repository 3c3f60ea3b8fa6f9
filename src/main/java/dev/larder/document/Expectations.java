package dev.larder.document;

import com.github.benmanes.caffeine.cache.Cache;
import dev.larder.catalog.ListedVersion;
import dev.larder.catalog.Listing;
import dev.larder.catalog.PackageView;
import dev.larder.npm.PackageName;
import dev.larder.npm.Range;
import dev.larder.runtime.Caches;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Guesses which version of a package a client will choose, which its request does not say. A
 * package that depends on it did say. For one that nothing led to, the guess is the latest, until
 * the client asks for a dependency that only older versions have.
 */
final class Expectations {
  private static final Duration REMEMBERED = Duration.ofMinutes(1);
  private static final int MOST_NAMES = 5000;
  private static final int MOST_RANGES = 8;
  private static final int BYTES_FOR_HISTORIES = 4 * 1024 * 1024;

  /** How many versions, evenly spread, stand for a package's history. */
  private static final int SAMPLES = 30;

  private final Cache<PackageName, Set<String>> ranges =
      Caches.builder().maximumSize(MOST_NAMES).expireAfterWrite(REMEMBERED).build();

  /** For a package that nothing led to, what its sampled versions need, the newest first. */
  private final Cache<PackageName, List<Dependencies>> histories =
      Caches.builder()
          .maximumWeight(BYTES_FOR_HISTORIES)
          .<PackageName, List<Dependencies>>weigher(
              (name, history) -> history.stream().mapToInt(Dependencies::weight).sum())
          .expireAfterWrite(REMEMBERED)
          .build();

  /** False if that is known already, or is no range: a Git link, a file or an alias. */
  boolean expect(PackageName name, String range) {
    Set<String> known = ranges.getIfPresent(name);
    if (known != null && (known.contains(range) || known.size() >= MOST_RANGES)) {
      return false;
    }
    return Range.tryParse(range).isPresent()
        && ranges.get(name, first -> ConcurrentHashMap.newKeySet()).add(range);
  }

  boolean isExpected(PackageName name) {
    return ranges.getIfPresent(name) != null;
  }

  /** What else a client probably needs that has asked for a name which was not expected. */
  Optional<Dependencies> siblingsOf(PackageName name) {
    if (isExpected(name)) {
      return Optional.empty();
    }
    return histories.asMap().values().stream()
        .flatMap(List::stream)
        .filter(needed -> needed.ranges().containsKey(name))
        .findFirst();
  }

  /** The dependencies of each version that a client is likely to choose. */
  List<Dependencies> likely(PackageView view) {
    Listing listing = view.listing();
    Set<String> expected = ranges.getIfPresent(view.head().name());
    Set<ListedVersion> chosen = Collections.newSetFromMap(new IdentityHashMap<>());
    if (expected == null) {
      listing.latest().ifPresent(chosen::add);
    } else {
      expected.forEach(
          range -> Range.tryParse(range).flatMap(listing::resolve).ifPresent(chosen::add));
    }
    Set<ListedVersion> read = Collections.newSetFromMap(new IdentityHashMap<>());
    read.addAll(chosen);
    // Any client's request may bring a history into play, so a private package has none.
    if (expected == null && view.head().worldReadable()) {
      read.addAll(samples(listing));
    }
    List<Dependencies> likely = new ArrayList<>();
    List<Dependencies> history = new ArrayList<>();
    view.eachManifest(
        listing.versions().stream().filter(read::contains).toList(),
        (version, manifest) -> {
          Dependencies needed = Dependencies.of(manifest);
          if (chosen.contains(version)) {
            likely.add(needed);
          } else if (!needed.ranges().isEmpty()) {
            history.add(0, needed);
          }
        });
    if (!history.isEmpty()) {
      histories.put(view.head().name(), history);
    }
    return likely;
  }

  private static List<ListedVersion> samples(Listing listing) {
    List<ListedVersion> releases =
        listing.versions().stream().filter(listed -> !listed.version().contains("-")).toList();
    List<ListedVersion> samples = new ArrayList<>();
    for (int at = releases.size() - 1; at >= 0; at -= 1 + releases.size() / SAMPLES) {
      samples.add(releases.get(at));
    }
    return samples;
  }
}
