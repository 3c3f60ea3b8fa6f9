package dev.larder.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Suspends a process that a test started, so that it keeps its sockets open and answers nothing.
 */
public final class Processes {
  private Processes() {}

  public static void freeze(ProcessHandle process) {
    // The parent first, so that it starts no child that would be missed.
    signal("STOP", Stream.of(process));
    signal("STOP", process.descendants());
  }

  public static void thaw(ProcessHandle process) {
    signal("CONT", Stream.concat(process.descendants(), Stream.of(process)));
  }

  private static void signal(String name, Stream<ProcessHandle> processes) {
    String ids = processes.map(one -> " " + one.pid()).collect(Collectors.joining());
    try {
      new ProcessBuilder("sh", "-c", "kill -" + name + ids).start().onExit().join();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
