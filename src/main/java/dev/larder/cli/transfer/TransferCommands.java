package dev.larder.cli.transfer;

import java.util.List;

/** This area's commands, in the order of the help. */
public final class TransferCommands {
  public static final List<Class<?>> ALL =
      List.of(
          ImportCommand.class,
          FollowCommand.class,
          PushCommand.class,
          WarmCommand.class,
          JobsCommand.class);

  private TransferCommands() {}
}
