package dev.larder.cli.server;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The TCP ports that a process listens on, as Linux reports them. */
final class ListeningPorts {
  private static final String LISTENING = "0A";

  private ListeningPorts() {}

  static List<Integer> of(ProcessHandle process) throws IOException {
    Path proc = Path.of("/proc", Long.toString(process.pid()));
    Set<String> open = openFiles(proc);
    List<Integer> ports = new ArrayList<>();
    try (DirectoryStream<Path> tables = Files.newDirectoryStream(proc.resolve("net"), "tcp{,6}")) {
      for (Path table : tables) {
        for (String line : Files.readAllLines(table)) {
          String[] columns = line.strip().split("\\s+", -1);
          if (columns[3].equals(LISTENING) && open.contains("socket:[" + columns[9] + "]")) {
            ports.add(Integer.parseInt(columns[1].substring(columns[1].indexOf(':') + 1), 16));
          }
        }
      }
    }
    return ports;
  }

  private static Set<String> openFiles(Path proc) throws IOException {
    Set<String> open = new HashSet<>();
    try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(proc.resolve("fd"))) {
      for (Path descriptor : descriptors) {
        try {
          open.add(Files.readSymbolicLink(descriptor).toString());
        } catch (NoSuchFileException closedMeanwhile) {
          // A listener stays open, so this was none.
        }
      }
    }
    return open;
  }
}
