package dev.larder.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TemplatesTest {
  /** Qute takes either name as "do not escape", even on a value with a method of that name. */
  @Test
  void noTemplateSwitchesEscapingOff() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("src/main/resources/templates"))) {
      assertThat(files.filter(Files::isRegularFile).toList())
          .isNotEmpty()
          .allSatisfy(
              file -> {
                assertThat(file.toString()).endsWith(".html");
                assertThat(Files.readString(file)).doesNotContainPattern("\\.(raw|safe)\\b");
              });
    }
  }
}
