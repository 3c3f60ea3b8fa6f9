package dev.larder.catalog;

import dev.larder.http.Payload;
import dev.larder.npm.ScannedDocument;
import org.jspecify.annotations.Nullable;

/**
 * An upstream's document, checked and ready to store.
 *
 * @param gzipped the body as it will be stored
 * @param sha256 of those bytes
 */
public record FetchedDocument(
    ScannedDocument scanned, Payload gzipped, String sha256, @Nullable String etag) {}
