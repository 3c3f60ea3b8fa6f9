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
  private static final int MOST_CLUE_ENTRIES = 50_000;

  /** How many versions, evenly spread, stand for a package's history. */
  private static final int SAMPLES = 30;

  private final Cache<PackageName, Set<String>> ranges =
      Caches.builder().maximumSize(MOST_NAMES).expireAfterWrite(REMEMBERED).build();

  /** For a name, all the dependencies of the newest sampled version that needs it. */
  private final Cache<PackageName, Dependencies> clues =
      Caches.builder()
          .maximumWeight(MOST_CLUE_ENTRIES)
          .<PackageName, Dependencies>weigher((name, siblings) -> 1 + siblings.ranges().size() / 10)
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

  /** What else a client probably needs that has asked for a name which was not expected. */
  Optional<Dependencies> siblingsOf(PackageName name) {
    return ranges.getIfPresent(name) == null
        ? Optional.ofNullable(clues.asMap().remove(name))
        : Optional.empty();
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
    // Any client may follow a clue, so a private package leaves none.
    if (expected == null && view.head().worldReadable()) {
      read.addAll(samples(listing));
    }
    List<Dependencies> likely = new ArrayList<>();
    view.eachManifest(
        listing.versions().stream().filter(read::contains).toList(),
        (version, manifest) -> {
          Dependencies needed = Dependencies.of(manifest);
          if (chosen.contains(version)) {
            likely.add(needed);
          } else {
            needed.ranges().keySet().forEach(name -> clues.put(name, needed));
          }
        });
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
