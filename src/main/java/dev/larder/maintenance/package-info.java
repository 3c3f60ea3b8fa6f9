/**
 * Backup, restore, verify, retention and the clean-up of blobs.
 *
 * <p>All but restore run while the registry serves. An archive is one moment of the database with
 * every blob that its rows name, and is checked whole before anything is loaded from it. Blobs are
 * deleted only through {@link dev.larder.catalog.BlobGuard}, and never while a backup runs.
 */
package dev.larder.maintenance;
