package dev.larder.cli.discover;

import dev.larder.cli.kit.ApiClient;
import dev.larder.cli.kit.Output;
import dev.larder.cli.kit.Server;
import dev.larder.cli.kit.Table;
import dev.larder.npm.PackageName;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "dependents",
    description = "List the hosted packages that a change to a package could break.",
    footer = {"  larder dependents @acme/ui", "  larder dependents 'lodash@<4.17.21' --deep"})
final class DependentsCommand implements Runnable {
  @Parameters(
      paramLabel = "NAME[@RANGE]",
      description = "The package. With a range, only those that accept a version in it are listed.")
  String spec;

  @Option(names = "--deep", description = "Also those that depend on it through other packages.")
  boolean deep;

  @Option(names = "--all", description = "List proxied packages too.")
  boolean all;

  @Mixin Output output;
  @Mixin Server server;

  @Override
  public void run() {
    int at = spec.indexOf('@', 1);
    String name = at < 0 ? spec : spec.substring(0, at);
    String range = at < 0 ? "" : spec.substring(at + 1);
    String path =
        "/-/v1/insight/package/%s/dependents?range=%s&deep=%s&proxied=%s"
            .formatted(PackageName.parse(name).escaped(), ApiClient.escape(range), deep, all);
    output.list(
        server.connect().get(path),
        "No %spackage that you may read depends on %s.".formatted(all ? "" : "hosted ", spec),
        new Table("NAME", "NEEDS", "RANGE", "KIND"),
        row ->
            Stream.of("name", "needs", "range", "kind")
                .map(key -> row.path(key).asText())
                .toList());
  }
}
