package dev.larder.npm;

/**
 * The package that an entry of a manifest's dependencies stands for. Neither part is checked.
 *
 * @param wanted a range, a tag, or another source such as a Git link
 */
public record Dependency(String name, String wanted) {
  private static final String ALIAS = "npm:";

  /** An alias, such as {@code "old": "npm:left-pad@1"}, stands for the package that it names. */
  public static Dependency of(String key, String value) {
    if (!value.startsWith(ALIAS)) {
      return new Dependency(key, value);
    }
    String target = value.substring(ALIAS.length());
    int at = target.indexOf('@', 1);
    return at < 0
        ? new Dependency(target, "*")
        : new Dependency(target.substring(0, at), target.substring(at + 1));
  }
}
