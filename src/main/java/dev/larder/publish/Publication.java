package dev.larder.publish;

import dev.larder.catalog.NewVersion;
import dev.larder.npm.PackageName;
import java.util.List;

/** A checked version that nobody can see yet. */
public record Publication(
    PackageName name, NewVersion version, List<String> tags, boolean askedPublic) {}
