package dev.larder.transfer;

import dev.larder.npm.Integrity;

/** Bytes that are in blob storage. */
record StoredTarball(Integrity integrity, long size) {}
