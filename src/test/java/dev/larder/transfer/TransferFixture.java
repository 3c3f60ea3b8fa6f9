package dev.larder.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.http.Json;
import dev.larder.testing.Cli;
import dev.larder.testing.FakeUpstream;
import dev.larder.testing.Registry;
import dev.larder.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A source of its own for each test, and the command line, signed in to the shared server. */
abstract class TransferFixture {
  static final Duration PATIENCE = Duration.ofMinutes(1);

  final FakeUpstream source = new FakeUpstream();
  Path home;
  Registry admin;
  Cli cli;

  @BeforeEach
  void signIn() throws IOException {
    home = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "transfer");
    admin = TestServer.admin();
    cli = new Cli(home).env("LARDER_URL", admin.url()).env("LARDER_TOKEN", admin.token());
  }

  @AfterEach
  void closeSource() {
    source.close();
  }

  Cli.Result importFrom(String from, String... more) {
    return cli.run(
        Stream.concat(Stream.of("import", "--from", from), Stream.of(more)).toArray(String[]::new));
  }

  /** Returns what the command printed. */
  String imports(String... more) {
    return succeeded(importFrom(source.url(), more));
  }

  static String succeeded(Cli.Result result) {
    assertThat(result.exitCode()).as(result.toString()).isZero();
    return result.out();
  }

  static String failed(Cli.Result result) {
    assertThat(result.exitCode()).as(result.toString()).isEqualTo(1);
    return result.out() + result.err();
  }

  static String jobOf(Cli.Result result) {
    return result.err().replaceFirst("(?s).*Started job (\\d+).*", "$1");
  }

  Map<String, String> tags(String name) {
    return texts(admin.document(name).get("dist-tags"));
  }

  static Map<String, String> texts(JsonNode object) {
    return object
        .propertyStream()
        .collect(Collectors.toMap(Map.Entry::getKey, e -> e.getValue().asText()));
  }

  int downloads() {
    return source.requests(path -> path.endsWith(".tgz")).size();
  }

  /** Answers a path of the source with JSON made from the request's query. */
  void answer(String path, Function<String, Object> body) {
    source.override(
        path,
        exchange ->
            FakeUpstream.answer(
                exchange,
                200,
                Json.bytes(body.apply(String.valueOf(exchange.getRequestURI().getQuery())))));
  }
}
