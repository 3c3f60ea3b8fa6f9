package dev.larder.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.http.Json;
import dev.larder.npm.PackageName;
import dev.larder.testing.Release;
import io.quarkus.test.junit.QuarkusTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

@QuarkusTest
class FolderImportTest extends TransferFixture {
  @Test
  void looseTarballsComeInDatedByTheirFilesAndABrokenOneIsNamed() throws IOException {
    Path folder = Files.createDirectories(home.resolve("packs/deeper"));
    byte[] newest = Release.of("@loose/a", "1.10.0").tarball();
    Files.write(folder.resolve("any name.tgz"), newest);
    Files.setLastModifiedTime(
        Files.write(folder.resolve("b.tgz"), Release.of("@loose/a", "1.9.0").tarball()),
        FileTime.from(Instant.parse("2020-01-01T00:00:00Z")));
    Files.writeString(folder.resolve("broken.tgz"), "no archive");

    assertThat(failed(importFrom("packs", "--all")))
        .contains("broken.tgz: ", "Done: 2 imported, 1 failed.");

    assertThat(admin.tarball("@loose/a", "1.10.0").bytes()).isEqualTo(newest);
    assertThat(tags("@loose/a")).isEqualTo(Map.of("latest", "1.10.0"));
    assertThat(admin.document("@loose/a").at("/time/1.9.0").asText()).startsWith("2020-01-01");
  }

  @Test
  void verdacciosStorageGivesItsOwnPackagesAndNotThoseItCached() throws IOException {
    store(Release.of("@disk/own", "1.0.0"));
    store(Release.of("@disk/own", "2.0.0").tagged("next"));
    Files.write(store(Release.of("@disk/own", "3.0.0").tagged("bad")), new byte[3]);
    store(Release.of("disk-cached", "1.0.0"));
    Files.writeString(home.resolve("storage/.verdaccio-db.json"), "{\"list\":[\"@disk/own\"]}");

    assertThat(succeeded(importFrom("storage", "--all", "--dry-run"))).contains("3 to copy");
    admin.get("@disk%2fown").refused(404);
    assertThat(failed(importFrom("storage", "--all"))).contains("@disk/own@3.0.0: ", "2 imported");

    assertThat(tags("@disk/own")).isEqualTo(Map.of("latest", "1.0.0", "next", "2.0.0"));
    admin.get("disk-cached").refused(404);
  }

  private Path store(Release release) throws IOException {
    byte[] tarball = source.add(release);
    Path folder = Files.createDirectories(home.resolve("storage").resolve(release.name()));
    Files.write(folder.resolve("package.json"), Json.bytes(source.document(release.name())));
    String file = PackageName.parse(release.name()).bare() + "-" + release.version() + ".tgz";
    return Files.write(folder.resolve(file), tarball);
  }
}
