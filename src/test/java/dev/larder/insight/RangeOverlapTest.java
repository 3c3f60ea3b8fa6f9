package dev.larder.insight;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.npm.Range;
import dev.larder.npm.Version;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class RangeOverlapTest {
  private static final List<Version> GRID =
      IntStream.range(0, 125)
          .mapToObj(i -> Version.of(i / 25 + "." + i / 5 % 5 + "." + i % 5))
          .toList();

  @Provide
  Arbitrary<Range> ranges() {
    Arbitrary<String> version =
        Arbitraries.of("0", "1", "2", "3")
            .list()
            .ofMinSize(1)
            .ofMaxSize(3)
            .map(parts -> String.join(".", parts));
    return Combinators.combine(Arbitraries.of("", "^", "~", ">", ">=", "<", "<="), version)
        .as(String::concat)
        .list()
        .ofMinSize(1)
        .ofMaxSize(2)
        .map(bounds -> Range.parse(String.join(" ", bounds)));
  }

  @Property(seed = "11", tries = 1000)
  void agreesWithTryingEveryVersion(@ForAll("ranges") Range one, @ForAll("ranges") Range other) {
    assertThat(RangeOverlap.exists(one, other))
        .isEqualTo(
            GRID.stream().anyMatch(version -> one.includes(version) && other.includes(version)));
  }

  @Test
  void aPrereleaseCountsOnlyWhereNpmWouldInstallIt() {
    assertThat(RangeOverlap.exists(Range.parse("^2.0.0-rc.1"), Range.parse("2.0.0-rc.2"))).isTrue();
    assertThat(RangeOverlap.exists(Range.parse("*"), Range.parse("2.0.0-rc.2"))).isFalse();
  }
}
