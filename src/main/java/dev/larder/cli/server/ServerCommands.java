package dev.larder.cli.server;

import java.util.List;

/** This area's commands, in the order of the help. */
public final class ServerCommands {
  public static final List<Class<?>> ALL = List.of(ServeCommand.class);

  private ServerCommands() {}
}
