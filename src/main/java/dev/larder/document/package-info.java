/**
 * What a caller gets when it reads a package: found here or upstream, checked, rendered and cached.
 *
 * <p>A document is rendered and compressed once for each revision, form and base URL. A warm read
 * completes from memory, with no SQL and no JSON parsing.
 */
package dev.larder.document;
