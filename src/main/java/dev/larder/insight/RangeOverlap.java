package dev.larder.insight;

import static java.util.Objects.requireNonNullElse;

import dev.larder.npm.Range;
import dev.larder.npm.Version;
import java.math.BigInteger;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells whether some version, published or not, lies in two ranges. */
final class RangeOverlap {
  private static final Pattern NUMBERS =
      Pattern.compile("(\\d+)(?:\\.(\\d+))?(?:\\.(\\d+))?(-[0-9A-Za-z.-]+)?");

  private RangeOverlap() {}

  /**
   * If there is such a version, the lowest lies at or just above one that either range mentions, so
   * only those are tried.
   */
  static boolean exists(Range one, Range other) {
    return Stream.concat(
            Stream.of("0.0.0"),
            NUMBERS.matcher(one + " " + other).results().flatMap(RangeOverlap::atAndAbove))
        .distinct()
        .map(Version::of)
        .anyMatch(version -> one.includes(version) && other.includes(version));
  }

  private static Stream<String> atAndAbove(MatchResult mention) {
    BigInteger major = number(mention.group(1));
    BigInteger minor = number(mention.group(2));
    BigInteger patch = number(mention.group(3));
    String release = major + "." + minor + "." + patch;
    String prerelease = requireNonNullElse(mention.group(4), "-0");
    return Stream.of(
        release,
        release + "-0",
        release + prerelease,
        release + prerelease + ".0",
        major + "." + minor + "." + patch.add(BigInteger.ONE),
        major + "." + minor.add(BigInteger.ONE) + ".0",
        major.add(BigInteger.ONE) + ".0.0");
  }

  private static BigInteger number(@Nullable String digits) {
    return digits == null ? BigInteger.ZERO : new BigInteger(digits);
  }
}
