package dev.larder.npm;

import org.jspecify.annotations.Nullable;

/**
 * Some versions of some packages: {@code left-pad}, {@code left-pad@1.x} or {@code @acme/*@2}.
 *
 * @param range null for every version, including those that are not semver
 */
public record PackageSpec(NameGlob names, @Nullable Range range) {
  public static PackageSpec parse(String text) {
    int at = text.indexOf('@', 1);
    if (at < 0) {
      return new PackageSpec(NameGlob.parse(text), null);
    }
    String range = text.substring(at + 1);
    return new PackageSpec(
        NameGlob.parse(text.substring(0, at)), range.isBlank() ? null : Range.parse(range));
  }

  @Override
  public String toString() {
    return range == null ? names.pattern() : names.pattern() + '@' + range;
  }
}
