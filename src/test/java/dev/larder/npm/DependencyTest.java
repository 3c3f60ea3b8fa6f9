package dev.larder.npm;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DependencyTest {
  @ParameterizedTest
  @CsvSource({
    "^1.2, key, ^1.2",
    "git@host:a/b, key, git@host:a/b",
    "npm:left-pad, left-pad, *",
    "npm:left-pad@1.x, left-pad, 1.x",
    "npm:@acme/ui, @acme/ui, *",
    "npm:@acme/ui@next, @acme/ui, next",
    "npm:, '', *"
  })
  void anAliasStandsForThePackageThatItNames(String value, String name, String wanted) {
    assertThat(Dependency.of("key", value)).isEqualTo(new Dependency(name, wanted));
  }
}
