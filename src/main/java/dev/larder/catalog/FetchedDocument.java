package dev.larder.catalog;

import dev.larder.http.Payload;
import dev.larder.npm.Outline;
import dev.larder.npm.ScannedDocument;
import dev.larder.runtime.Dates;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An upstream's document, checked and ready to store.
 *
 * @param gzipped the body as it will be stored
 * @param sha256 of those bytes
 */
public record FetchedDocument(
    ScannedDocument scanned, Payload gzipped, String sha256, @Nullable String etag) {

  boolean datesEveryVersion() {
    return scanned.outline().versions().stream().allMatch(entry -> Dates.isValid(entry.time()));
  }

  /** The outline, where each version that has no valid date gets the one given for its number. */
  Outline datedOutline(UnaryOperator<String> dateOf) {
    Outline outline = scanned.outline();
    List<Outline.Entry> dated =
        outline.versions().stream()
            .map(one -> Dates.isValid(one.time()) ? one : one.withTime(dateOf.apply(one.version())))
            .toList();
    return new Outline(dated, outline.tags(), outline.created(), outline.modified());
  }
}
