package dev.larder.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.larder.testing.Cli;
import dev.larder.testing.Cli.Result;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Commands against a scripted server, for answers that the real one would not give. */
class ClientCommandsTest {
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private volatile int status = 200;
  private volatile String answer = "{}";
  private HttpServer server;
  private String address;
  private Cli cli;
  @TempDir Path home;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::respond);
    server.start();
    address = "//127.0.0.1:" + server.getAddress().getPort();
    cli = new Cli(home).env("LARDER_URL", "http:" + address + "/npm/").env("LARDER_TOKEN", "t");
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void aPipedPasswordLosesItsLineEndingAndNothingElse() {
    Result result = cli.runWithInput("\uFEFF pä\"ss \r\n", "user", "add", "al", "--password-stdin");

    assertThat(result.exitCode()).isZero();
    assertThat(requests)
        .containsExactly(
            "POST /npm/-/admin/users Bearer t {\"name\":\"al\",\"admin\":false,\"password\":\" pä\\\"ss \"}");
  }

  @Test
  void withoutATokenItSignsInAsNpmWould() throws IOException {
    Files.writeString(home.resolve(".npmrc"), address + "/:_authToken=saved");

    cli.env("LARDER_TOKEN", "").run("claim", "--remove", "@a/b+c&*");

    assertThat(requests)
        .containsExactly("DELETE /npm/-/admin/claims?pattern=%40a%2Fb%2Bc%26* Bearer saved ");
  }

  @Test
  void aClaimSaysWhichPackagesItHidAndHowToGetThemBack() {
    answer = "{\"pattern\":\"@a/*\",\"merge\":false,\"hidden\":[\"@a/old\"]}";

    assertThat(cli.run("claim", "@a/*").out())
        .contains("@a/old", "larder import", "larder claim --merge '@a/*'");
  }

  @Test
  void textFromTheServerCannotControlTheTerminal() {
    String claim = "{\"pattern\":\"a\\u001B[2J\\u009b\\u202e\\nb\",\"n\":[1,2.5,null,true]}";
    answer = "[" + claim + "," + claim + "]";

    assertThat(cli.run("claim").out()).contains("a?[2J?? b  never asked").hasLineCount(3);
    assertThat(cli.run("claim", "--json").out().lines()).containsExactly(claim, claim);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          403 | {"error":"Only an admin can."} | Only an admin can.
          401 | {"error":"The token expired."} | The token expired.
          502 | <html>Bad gateway</html>       | answered with status 502
          200 | <html>Welcome</html>           | is not whole JSON
          200 | {"hidden":[                    | is not whole JSON
          307 | moved                          | redirects elsewhere
          """)
  void aFailureIsOneSentenceAndIsNotRetried(int code, String body, String sentence) {
    status = code;
    answer = body;

    Result result = cli.run("claim", "a");

    assertThat(result.exitCode()).isEqualTo(1);
    assertThat(result.err()).contains(sentence).hasLineCount(1);
    assertThat(requests).hasSize(1);
  }

  @Test
  void aServerThatIsDownIsNamed() {
    server.stop(0);
    assertThat(cli.run("claim").err()).contains("Nothing answers at http:" + address);
  }

  @Test
  void aMangledTokenIsNeitherSentNorShown() {
    Result result = cli.env("LARDER_TOKEN", "hunter2\nX: y").run("claim");

    assertThat(result.err()).contains("copy it again").doesNotContain("hunter2");
    assertThat(requests).isEmpty();
  }

  @Test
  void aRemoteServerIsReachedThroughTheProxy() {
    cli.env("HTTPS_PROXY", "http:" + address).run("claim", "--registry", "http://npm.example.test");

    assertThat(requests).containsExactly("GET http://npm.example.test/-/admin/claims Bearer t ");
  }

  private void respond(HttpExchange exchange) throws IOException {
    try (exchange) {
      requests.add(
          String.join(
              " ",
              exchange.getRequestMethod(),
              exchange.getRequestURI().toString(),
              exchange.getRequestHeaders().getFirst("Authorization"),
              new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
      exchange.getResponseHeaders().set("Location", "/elsewhere");
      exchange.sendResponseHeaders(status, 0);
      exchange.getResponseBody().write(answer.getBytes(UTF_8));
    }
  }
}
