package dev.larder.cli.account;

import picocli.CommandLine.Command;

@Command(
    name = "user",
    description = "Manage the people who can sign in.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {UserAddCommand.class},
    footer = "  larder user add alice")
final class UserCommand {}
