package dev.larder.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A client on a pseudo-terminal, for the prompts that npm shows only there. */
public final class Terminal implements AutoCloseable {
  private final Process process;
  private final Path transcript;
  private int seen;

  /** The command is a fixed line of the test's own, run by {@code script}. */
  public Terminal(NpmProject project, String command) throws IOException {
    transcript = Files.createTempFile(project.home(), "terminal", ".txt");
    boolean bsd = System.getProperty("os.name").startsWith("Mac");
    String[] arguments =
        bsd
            ? new String[] {"-q", "/dev/null", "sh", "-c", command}
            : new String[] {"-qefc", command, "/dev/null"};
    process =
        project
            .command("script", arguments)
            .redirectErrorStream(true)
            .redirectOutput(transcript.toFile())
            .start();
  }

  /** Waits for new output that matches, and gives the match. */
  public Matcher expect(String regex) {
    Pattern pattern = Pattern.compile(regex);
    await()
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> assertThat(screen().substring(seen)).containsPattern(pattern));
    Matcher found = pattern.matcher(screen());
    assertThat(found.find(seen)).isTrue();
    seen = found.end();
    return found;
  }

  public Terminal answer(String prompt, String line) throws IOException {
    expect(Pattern.quote(prompt));
    process.getOutputStream().write((line + "\r").getBytes(UTF_8));
    process.getOutputStream().flush();
    return this;
  }

  public void succeeds() throws InterruptedException {
    assertThat(process.waitFor(1, TimeUnit.MINUTES)).as(this::screen).isTrue();
    assertThat(process.exitValue()).as(this::screen).isZero();
  }

  private String screen() {
    try {
      return new String(Files.readAllBytes(transcript), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroy);
    process.destroy();
  }
}
