package dev.larder.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Release;
import dev.larder.testing.ServerProcess;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The settings that the shared server cannot show. */
class ClosedPagesIT {
  @Test
  void aClosedRegistryUnderASubPathShowsStrangersOnlyItsLoginPage() {
    try (ServerProcess server =
        new ServerProcess()
            .env("LARDER_ANONYMOUS", "false")
            .env("LARDER_PUBLIC_URL", "https://example.test/npm")
            .env("LARDER_WEB_REMOTE_IMAGES", "true")
            .start()) {
      Visitor visitor = new Visitor(server.admin());
      for (String page : List.of("/", "/search", "/package/@acme/ui", "/nowhere")) {
        assertThat(visitor.get(page).header("Location")).startsWith("/npm/-/web/login");
      }
      visitor.page("/assets/larder.css");
      assertThat(visitor.signIn("admin", "").header("Location")).isEqualTo("/npm/-/web/");
      assertThat(visitor.page("/")).contains("Publish the first", "https://example.test/npm/");

      String image = "https://images.example.test/a.png";
      server
          .admin()
          .publish(Release.of("@acme/ui", "1.0.0").file("README.md", "![](" + image + ")"));
      assertThat(visitor.page("/package/@acme/ui"))
          .contains("<img src=\"" + image)
          .doesNotContain("=\"/-/web");
      assertThat(visitor.get("/").header("Content-Security-Policy")).endsWith("https: http:");
    }
  }
}
