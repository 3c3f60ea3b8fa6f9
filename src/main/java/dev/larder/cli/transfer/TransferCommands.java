package dev.larder.cli.transfer;

import java.util.List;

/** This area's commands, in the order of the help. */
public final class TransferCommands {
  public static final List<Class<?>> ALL = List.of();

  private TransferCommands() {}
}
