package dev.larder.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DatesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "2021-03-04T05:06:07.000Z",
        "2021-03-04T05:06:07",
        "2021-03-04T06:36:07+0130",
        "2021-03-04T06:36:07+01:30",
        "2021-03-04T03:06:07-02"
      })
  void readsTheSpellingsThatRegistriesUse(String text) {
    assertThat(Dates.parse(text).map(Dates::format)).contains("2021-03-04T05:06:07.000Z");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "yesterday", "2021-13-04T05:06:07Z", "+99999-01-01T00:00:00Z"})
  void anythingElseIsNoDate(String text) {
    assertThat(Dates.parse(text)).isEmpty();
  }
}
