package dev.larder;

import static dev.larder.testing.TestServer.UPSTREAM;
import static dev.larder.testing.TestServer.admin;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.AuditStandIn;
import dev.larder.testing.Clients;
import dev.larder.testing.NpmProject;
import io.quarkus.test.junit.QuarkusTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The package managers other than the machine's own npm. */
@QuarkusTest
class ClientsTest {
  @TempDir Path temp;

  @ParameterizedTest
  @CsvSource({
    "npm6, install, ci, publish, audit",
    "pnpm10, install, install --frozen-lockfile, publish --no-git-checks, audit",
    "pnpm12, install, install --frozen-lockfile, publish --no-git-checks, audit",
    // Yarn 1 sends its audit to the public registry, whatever it is told.
    "yarn1, install --non-interactive, install --frozen-lockfile, publish --non-interactive,",
    "yarn4, install, install --immutable, npm publish, npm audit -R",
    "bun, install, install --frozen-lockfile, publish, audit",
    "deno, install --minimum-dependency-age=0, install --frozen --minimum-dependency-age=0, , audit",
  })
  void publishesInstallsAndAudits(
      String client, String install, String frozen, String publish, String audit)
      throws IOException {
    String hosted = "@clients/by-" + client;
    String proxied = "clients-for-" + client;
    UPSTREAM.add(proxied, "2.0.0");
    NpmProject library = project(client).asPackage(hosted, "1.0.0");
    if (client.equals("yarn4")) {
      run(client, library, install);
    }
    if (publish == null) {
      admin().publish(hosted, "1.0.0");
    } else {
      run(client, library, publish);
    }

    Map<String, ?> manifest =
        Map.of(
            "name",
            "app",
            "version",
            "1.0.0",
            "dependencies",
            Map.of(hosted, "^1.0.0", proxied, "^2.0.0"));
    NpmProject first = project(client).asPackage(manifest);
    run(client, first, install);
    NpmProject second = project(client);
    try (Stream<Path> files = Files.list(first.folder())) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        second.write(file.getFileName().toString(), Files.readString(file));
      }
    }
    run(client, second, frozen);
    assertThat(second.evaluate("require('%s') + ' ' + require('%s')".formatted(hosted, proxied)))
        .isEqualTo(hosted + "@1.0.0 " + proxied + "@2.0.0");

    if (audit != null) {
      try (AuditStandIn upstream = new AuditStandIn(UPSTREAM, proxied)) {
        assertThat(Clients.run(client, second, admin(), audit.split(" ", -1)).output())
            .contains(AuditStandIn.TITLE);
        assertThat(upstream.received()).contains(proxied).doesNotContain("@clients");
      }
    }
  }

  @Test
  void pnpmHasItsOwnRoutesForOwnersStarsAccessAndTeams() {
    admin().post("-/admin/orgs", Map.of("name", "pnpm-org")).ok();
    admin().addUser("pnpm-mate");
    admin().put("-/org/pnpm-org/user", Map.of("user", "pnpm-mate")).ok();
    admin().publish("@pnpm-org/kit", "1.0.0");
    NpmProject project = project("pnpm12");
    Function<String, String> pnpm = line -> run("pnpm12", project, line);

    run("pnpm12", project, "owner add @pnpm-org/kit pnpm-mate");
    assertThat(pnpm.apply("owner ls @pnpm-org/kit")).contains("pnpm-mate");
    run("pnpm12", project, "owner rm @pnpm-org/kit pnpm-mate");
    assertThat(pnpm.apply("owner ls @pnpm-org/kit")).doesNotContain("pnpm-mate");

    run("pnpm12", project, "star @pnpm-org/kit");
    assertThat(pnpm.apply("stars")).contains("@pnpm-org/kit");
    assertThat(pnpm.apply("stars admin")).contains("@pnpm-org/kit");
    run("pnpm12", project, "unstar @pnpm-org/kit");
    assertThat(pnpm.apply("stars")).doesNotContain("@pnpm-org/kit");

    run("pnpm12", project, "team create @pnpm-org:core");
    run("pnpm12", project, "team add @pnpm-org:core pnpm-mate");
    assertThat(pnpm.apply("team ls @pnpm-org")).contains("core");
    assertThat(pnpm.apply("team ls @pnpm-org:core")).contains("pnpm-mate");

    run("pnpm12", project, "access grant read-write @pnpm-org:core @pnpm-org/kit");
    assertThat(pnpm.apply("access list packages pnpm-mate")).contains("@pnpm-org/kit");
    assertThat(pnpm.apply("access list packages @pnpm-org")).contains("@pnpm-org/kit");
    assertThat(pnpm.apply("access list packages")).contains("@pnpm-org/kit");
    assertThat(pnpm.apply("access list collaborators @pnpm-org/kit")).contains("pnpm-mate");
    run("pnpm12", project, "access set status=public @pnpm-org/kit");
    assertThat(pnpm.apply("access get status @pnpm-org/kit")).contains("public");
    run("pnpm12", project, "access revoke @pnpm-org:core @pnpm-org/kit");
    run("pnpm12", project, "team rm @pnpm-org:core pnpm-mate");
    run("pnpm12", project, "team destroy @pnpm-org:core");
  }

  private NpmProject project(String client) {
    NpmProject project = new NpmProject(temp, admin());
    return client.equals("yarn4") ? project.write("yarn.lock", "") : project;
  }

  private static String run(String client, NpmProject project, String line) {
    return Clients.run(client, project, admin(), line.split(" ", -1)).ok();
  }
}
