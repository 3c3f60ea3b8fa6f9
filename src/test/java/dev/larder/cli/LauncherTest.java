package dev.larder.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher in a checkout of its own, where mvn and java only record how they were called. */
class LauncherTest {
  @TempDir Path folder;
  private Path checkout;

  @BeforeEach
  void checkOut() throws IOException {
    checkout = folder.toRealPath().resolve("my checkout");
    Files.createDirectories(checkout.resolve("src/main"));
    Files.copy(Path.of("larder"), checkout.resolve("larder"), StandardCopyOption.COPY_ATTRIBUTES);
    Files.createSymbolicLink(folder.resolve("link"), Path.of("my checkout/larder"));
    Files.createDirectory(folder.resolve("bin"));
    program("java", "printf '%s\\n' \"$@\"; cat");
    program(
        "mvn",
        "cat; echo built | tee -a builds; sleep 0.2; : > target/larder.jar; ! test -e broken");
  }

  @Test
  void argumentsAndInputReachJavaUntouchedByTheBuild() throws IOException {
    assertThat(output(launch("serve", "--data", "a b/*")))
        .startsWith("-Xmx256m")
        .doesNotContain("built", "-XX:+UseSerialGC")
        .endsWith(
            "-Xmx1g",
            "-XX:+UseG1GC",
            "-jar",
            checkout + "/target/larder.jar",
            "serve",
            "--data",
            "a b/*",
            "input");
  }

  @Test
  void launchersThatStartTogetherBuildOnceAndAChangeBuildsAgain() throws IOException {
    for (Process launcher : List.of(launch("a"), launch("b"), launch("c"))) {
      assertThat(output(launcher))
          .containsSequence("-cp", checkout + "/target/larder.jar", Main.class.getName());
    }
    assertThat(checkout.resolve("builds")).hasContent("built");

    Files.setLastModifiedTime(checkout.resolve("target/larder.jar"), FileTime.fromMillis(0));
    output(launch("d"));
    assertThat(checkout.resolve("builds")).hasContent("built\nbuilt");
  }

  @Test
  void theJarOfAFailedBuildIsNeverRun() throws IOException {
    Files.createFile(checkout.resolve("broken"));
    for (int attempt = 0; attempt < 2; attempt++) {
      Process launcher = launch("serve");
      assertThat(output(launcher)).isEmpty();
      assertThat(launcher.onExit().join().exitValue()).isEqualTo(1);
    }
  }

  private void program(String name, String script) throws IOException {
    Path file = Files.writeString(folder.resolve("bin").resolve(name), "#!/bin/sh\n" + script);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }

  private Process launch(String... args) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(Stream.of(folder + "/link"), Stream.of(args)).toList())
            .redirectInput(
                Files.writeString(Files.createTempFile(folder, "", ""), "input").toFile());
    builder.environment().put("PATH", folder + "/bin:" + System.getenv("PATH"));
    builder.environment().put("JAVA_HOME", folder.toString());
    builder.environment().put("JAVA_OPTS", "-Xmx1g -XX:+UseG1GC");
    return builder.start();
  }

  private static List<String> output(Process launcher) throws IOException {
    return new String(launcher.getInputStream().readAllBytes(), UTF_8).lines().toList();
  }
}
