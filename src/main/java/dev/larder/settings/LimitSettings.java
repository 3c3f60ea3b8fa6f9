package dev.larder.settings;

/** How much input is accepted. */
public final class LimitSettings {
  public static final Setting<Long> TARBALL =
      new Setting<>("limits.tarball", "256MB", Parsers::size, "The largest tarball, packed.");
  public static final Setting<Long> TARBALL_UNPACKED =
      new Setting<>(
          "limits.tarball-unpacked", "2GB", Parsers::size, "The largest tarball, unpacked.");
  public static final Setting<Integer> TARBALL_ENTRIES =
      new Setting<>(
          "limits.tarball-entries", "200000", Parsers::count, "The most entries in a tarball.");
  public static final Setting<Long> MANIFEST =
      new Setting<>(
          "limits.manifest", "8MB", Parsers::size, "The largest manifest of one version.");
  public static final Setting<Long> UPSTREAM_DOCUMENT =
      new Setting<>(
          "limits.upstream-document",
          "512MB",
          Parsers::size,
          "The largest package document taken from an upstream.");
  public static final Setting<Long> BODY =
      new Setting<>(
          "limits.body", "64MB", Parsers::size, "The largest request body, tarballs aside.");
  public static final Setting<Integer> JSON_DEPTH =
      new Setting<>("limits.json-depth", "200", Parsers::count, "The deepest nesting in JSON.");
  public static final Setting<Integer> FAILED_LOGINS =
      new Setting<>(
          "limits.failed-logins",
          "10",
          Parsers::count,
          "Failed logins a minute for one account and address.");

  private LimitSettings() {}
}
