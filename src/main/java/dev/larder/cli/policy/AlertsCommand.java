package dev.larder.cli.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.larder.cli.kit.ApiClient;
import dev.larder.cli.kit.JsonText;
import dev.larder.cli.kit.Output;
import dev.larder.cli.kit.Server;
import dev.larder.cli.kit.Table;
import dev.larder.cli.kit.WrongCall;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "alerts",
    description = {
      "List stored versions that an upstream has altered or withdrawn.",
      "The newest come first. Only an admin can."
    },
    footer = {"  larder alerts", "  larder alerts --limit 1000 --json"})
final class AlertsCommand implements Runnable {
  @Option(names = "--limit", paramLabel = "N", description = "The most alerts; 100 by default.")
  int limit = 100;

  @Mixin Output output;
  @Mixin Server server;

  @Override
  public void run() {
    if (limit < 1) {
      throw new WrongCall("--limit takes a number from 1 up.");
    }
    output.list(
        newest(server.connect()),
        "There are no alerts.",
        new Table("WHEN", "KIND", "VERSION", "WHAT HAPPENED"),
        alert ->
            List.of(
                Words.time(alert.path("at")),
                alert.path("kind").asText(),
                Words.nameAndVersion(alert),
                alert.path("detail").asText()));
  }

  private JsonNode newest(ApiClient api) {
    ArrayNode alerts = JsonText.object().arrayNode();
    while (alerts.size() < limit) {
      String before = alerts.path(alerts.size() - 1).path("id").asText();
      JsonNode page =
          api.get("/-/admin/alerts?limit=" + (limit - alerts.size()) + "&before=" + before);
      if (page.isEmpty()) {
        break;
      }
      page.forEach(alerts::add);
    }
    return alerts;
  }
}
