/**
 * Publishing and the other writes to a hosted package: tags, deprecations and unpublishing.
 *
 * <p>A tarball is streamed to disk, checked and stored before one short transaction makes it
 * visible. A refused write leaves nothing that can be seen.
 */
package dev.larder.publish;
