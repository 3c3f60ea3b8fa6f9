package dev.larder.cli.kit;

/** Which Larder this is. */
public final class Release {
  private Release() {}

  /** From the jar's manifest. */
  public static String version() {
    String version = Release.class.getPackage().getImplementationVersion();
    return version == null ? "(unpackaged)" : version;
  }
}
