package dev.larder.catalog;

import jakarta.inject.Singleton;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The documents that have just made a new package. A cold install goes on to render each, look into
 * it and download from it, and none of that need read it back from the database.
 */
@Singleton
final class FirstDocuments {
  private static final long FIRST_REVISION = 1;
  private static final int BUDGET = 32 * 1024 * 1024;

  private record Kept(FirstDocument document, int weight) {}

  /** The oldest go first. Caffeine would favour them, for having been used more often. */
  private final Map<Long, Kept> byPackage = new LinkedHashMap<>();

  private long weight;

  /** Only once the transaction that made the package has committed. */
  void remember(long packageId, FirstDocument document) {
    Kept kept = new Kept(document, document.weight());
    synchronized (byPackage) {
      byPackage.put(packageId, kept);
      weight += kept.weight();
      for (Iterator<Kept> oldest = byPackage.values().iterator();
          weight > BUDGET && oldest.hasNext(); ) {
        weight -= oldest.next().weight();
        oldest.remove();
      }
    }
  }

  /** Any change to a package raises its revision, and so ends the use of its first document. */
  Optional<PackageView> view(PackageHead head) {
    Kept kept;
    synchronized (byPackage) {
      kept = head.revision() == FIRST_REVISION ? byPackage.get(head.id()) : null;
    }
    return Optional.ofNullable(kept).map(found -> new PackageView(head, found.document()));
  }
}
