package dev.larder.cli.server;

import dev.larder.cli.kit.Release;
import dev.larder.cli.kit.Shell;
import dev.larder.cli.kit.TerminalText;
import dev.larder.settings.ServerSettings;
import dev.larder.settings.Settings;
import dev.larder.settings.UpstreamConfig;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** What the server says once it listens. */
record Welcome(Shell shell, Settings settings, ListenAddress address, String upstreamNote) {
  private static final String USUAL_URL = "http://127.0.0.1:4873";

  void print(boolean firstStart, Optional<String> generatedPassword) {
    String url = settings.find(ServerSettings.PUBLIC_URL).orElse(address.url());
    boolean elsewhere = !url.equals(address.url()) || address.address().isAnyLocalAddress();
    shell.say(
        "Larder %s is ready at %s%s"
            .formatted(
                Release.version(),
                url,
                elsewhere ? " (listening on " + address.host() + ":" + address.port() + ")" : ""));
    shell.say(
        "  Upstream  " + upstreams() + (upstreamNote.isEmpty() ? "" : " (" + upstreamNote + ")"));
    shell.say("  Data      " + settings.dataFolder());
    if (firstStart) {
      shell.say("  User      admin");
      shell.say(
          "  Password  "
              + generatedPassword
                  .map(password -> password + "  (shown only this once)")
                  .orElse("the one that you set"));
      firstSteps(url).forEach(shell::say);
    }
  }

  private String upstreams() {
    return settings.upstreams().isEmpty()
        ? "none"
        : settings.upstreams().stream()
            .map(UpstreamConfig::toString)
            .collect(Collectors.joining(", then "));
  }

  private List<String> firstSteps(String url) {
    // Without the last slash, npm saves the token of a sub-path for the path above it.
    String registry = " --registry=" + TerminalText.shellWord(url + "/");
    String larder = TerminalText.shellWord(System.getProperty("larder.launcher", "larder"));
    return List.of(
        "",
        "Sign in, install and publish:",
        "  npm login" + registry,
        "  npm install" + registry,
        "  npm publish" + registry,
        "",
        "Reserve your team's scope, so that no upstream is ever asked for it:",
        "  " + larder + " claim '@your-scope/*'" + (url.equals(USUAL_URL) ? "" : registry));
  }
}
