package dev.larder.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Cli;
import dev.larder.testing.Cli.Result;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class CommandLineTest {
  @TempDir Path home;

  @Test
  void everyCommandHasHelpWithAnExampleOfItself() {
    assertThat(withDescendants(parser("")).map(each -> each.getCommandSpec().qualifiedName()))
        .contains("larder serve", "larder user add")
        .allSatisfy(
            name -> {
              Result help = new Cli(home).run(name.replaceFirst("larder", "help").split(" ", -1));
              assertThat(help.exitCode()).isZero();
              assertThat(help.out()).containsSubsequence("Usage: " + name, "Examples:", name);
            });
  }

  @Test
  void onlyTheCommandThatWasAskedForIsSetUp() {
    assertThat(parser("claim").getSubcommands()).containsOnlyKeys("claim");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          clam                       | did you mean "claim"?
          user                       | Missing required subcommand
          user add                   | NAME
          user add alice             | --password-stdin
          claim --merge              | Give a name
          claim --merge --remove a   | Choose one
          claim --registry localhost | Bad value for --registry
          serve --prot 1             | --prot
          """)
  void aWrongCallExitsWithTwoAndPointsAtTheHelp(String call, String explanation) {
    Result result = new Cli(home).run(call.split(" ", -1));

    assertThat(result.exitCode()).isEqualTo(2);
    assertThat(result.err()).contains(explanation, "--help").hasLineCount(2);
    assertThat(result.out()).isEmpty();
  }

  private CommandLine parser(String wanted) {
    return new Dispatcher(new Cli(home).shell(new StringWriter(), false), Main.commands())
        .parser(wanted);
  }

  private static Stream<CommandLine> withDescendants(CommandLine command) {
    return Stream.concat(
        Stream.of(command),
        command.getSubcommands().values().stream().flatMap(CommandLineTest::withDescendants));
  }
}
