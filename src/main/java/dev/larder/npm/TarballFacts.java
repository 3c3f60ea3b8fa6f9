package dev.larder.npm;

import org.jspecify.annotations.Nullable;

/** What a tarball itself shows, whatever its publisher says about it. */
public record TarballFacts(
    RawObject packageJson,
    @Nullable String readme,
    @Nullable String readmeFilename,
    int fileCount,
    long unpackedSize,
    boolean hasShrinkwrap,
    boolean hasBindingGyp) {}
