/**
 * What a caller gets when it reads a package: found here or upstream, checked, rendered and cached.
 *
 * <p>A document is rendered and compressed once for each revision, form, base URL and date, and
 * again when its rules change or a young version comes of age. A warm read completes from memory,
 * with no SQL and no JSON parsing. Access is checked before any rule, so that a refusal never gives
 * away a private package.
 */
package dev.larder.document;
