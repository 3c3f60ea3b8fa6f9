package dev.larder.cli.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Cli;
import dev.larder.testing.FakeUpstream;
import dev.larder.testing.Registry;
import dev.larder.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** An ordinary user starts the jar with no password, no upstream and no database. */
class FirstStartIT {
  private static final FakeUpstream upstream = new FakeUpstream();
  private static final ServerProcess server = new ServerProcess();
  private static String welcome;
  private static String password;
  private static Registry admin;

  @BeforeAll
  static void start() throws IOException {
    Path npmrc = Files.writeString(server.home().resolve(".npmrc"), "registry=" + upstream.url());
    Files.setPosixFilePermissions(npmrc, PosixFilePermissions.fromString("rw-r--r--"));
    server.asOrdinaryUser().env("LARDER_UPSTREAM", "").env("LARDER_ADMIN_PASSWORD", "").start();
    welcome = server.output();
    Matcher printed = Pattern.compile("Password +(\\S+)").matcher(welcome);
    assertThat(printed.find()).as(welcome).isTrue();
    password = printed.group(1);
    Registry anyone = new Registry(server.url());
    admin = anyone.withToken(anyone.tryLogin("admin", password).ok().json().get("token").asText());
  }

  @AfterAll
  static void stop() {
    server.close();
    upstream.close();
  }

  @Test
  void itPrintsWhatToPasteAndLittleElse() {
    String registry = " --registry=" + server.url();
    assertThat(welcome)
        .startsWith("Larder ")
        .contains("Upstream  " + upstream.url(), "larder claim '@your-scope/*'")
        .contains("npm login" + registry, "npm install" + registry, "npm publish" + registry);
    assertThat(welcome.lines()).hasSizeLessThan(16);
  }

  @Test
  void aLaterStartKeepsTheUpstreamButNeverShowsThePasswordAgain() throws IOException {
    byte[] tarball = upstream.add("from-afar", "1.0.0");
    Files.writeString(server.home().resolve(".npmrc"), "registry=" + server.url());

    server.restart();

    assertThat(server.output()).contains(upstream.url()).doesNotContain(password).hasLineCount(3);
    assertThat(admin.tarball("from-afar", "1.0.0").ok().bytes()).isEqualTo(tarball);
  }

  @Test
  void anAddedUserCanSignInButNotAddOthers() {
    String[] add = {"user", "add", "alice", "--password-stdin"};
    assertThat(server.cli(admin.token()).runWithInput(Registry.PASSWORD + "\n", add).exitCode())
        .isZero();

    add[2] = "mallory";
    Cli.Result refused =
        server.cli(admin.login("alice").token()).runWithInput(Registry.PASSWORD, add);

    assertThat(refused.exitCode()).isEqualTo(1);
    assertThat(refused.err()).contains("admin").hasLineCount(1);
  }

  @Test
  void aClaimHidesTheUpstreamsPackageUntilItIsRemoved() {
    upstream.add("@acme/kit", "1.0.0");
    assertThat(admin.versions("@acme/kit")).containsExactly("1.0.0");
    Cli cli = server.cli(admin.token());

    assertThat(cli.run("claim", "@acme/*").out()).contains("no longer served", "@acme/kit");
    assertThat(cli.run("claim").out()).containsPattern("@acme/\\* +never asked +admin +\\d{4}-");
    assertThat(admin.get("@acme%2fkit").status()).isEqualTo(404);

    assertThat(cli.run("claim", "--remove", "@acme/*").exitCode()).isZero();
    assertThat(cli.run("claim", "--json").out()).isEmpty();
    assertThat(admin.versions("@acme/kit")).containsExactly("1.0.0");
  }

  @Test
  void aFolderThatTheUserMayNotWriteToTakesOneSentence() throws IOException {
    try (ServerProcess other = new ServerProcess().asOrdinaryUser()) {
      Files.setPosixFilePermissions(
          Files.createDirectory(other.dataFolder()), PosixFilePermissions.fromString("r-xr-xr-x"));

      assertThat(other.startAndAwaitExit()).isEqualTo(1);
      assertThat(other.output()).contains("permission denied", "--data").hasLineCount(1);
    }
  }
}
