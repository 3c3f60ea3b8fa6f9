package dev.larder.cli.policy;

import java.util.List;

/** This area's commands, in the order of the help. */
public final class PolicyCommands {
  public static final List<Class<?>> ALL =
      List.of(PolicyCommand.class, ExposureCommand.class, AlertsCommand.class, DiffCommand.class);

  private PolicyCommands() {}
}
