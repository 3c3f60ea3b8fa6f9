package dev.larder.document;

import dev.larder.catalog.PackageHead;
import dev.larder.http.Payload;

/**
 * A document that is ready to send.
 *
 * @param head the package as it was rendered, which may be newer than the one that was asked for
 * @param etag of the content; it is weak, as it is the same gzipped or plain
 */
public record Rendered(PackageHead head, Payload payload, String etag) {}
