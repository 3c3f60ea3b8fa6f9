package dev.larder.testing;

import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.PfxOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A certificate authority made for this run, and a server certificate that it signed. */
public final class OwnAuthority {
  /** The certificate is valid for this name and for 127.0.0.1. */
  public static final String NAME = "secure.example.test";

  private static final String PASSWORD = "test-only";
  private static final Path FOLDER = create();

  private OwnAuthority() {}

  public static Path pemFile() {
    return FOLDER.resolve("ca.pem");
  }

  public static HttpServerOptions serverOptions() {
    String store = FOLDER.resolve("keys.p12").toString();
    return new HttpServerOptions()
        .setSsl(true)
        .setKeyCertOptions(
            new PfxOptions().setPath(store).setPassword(PASSWORD).setAlias("server"));
  }

  private static Path create() {
    try {
      Path folder = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "ca-");
      keytool(folder, "-genkeypair -keyalg EC -alias ca -dname CN=test-ca -ext bc:c");
      keytool(folder, "-exportcert -rfc -alias ca -file ca.pem");
      keytool(
          folder,
          "-genkeypair -keyalg EC -alias server -dname CN=test-server -signer ca"
              + " -ext san=ip:127.0.0.1,dns:"
              + NAME);
      return folder;
    } catch (IOException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void keytool(Path folder, String arguments) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of(arguments.split(" ")));
    command.addAll(List.of("-keystore", "keys.p12", "-storepass", PASSWORD));
    Path log = folder.resolve("keytool.log");
    Process keytool =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    if (keytool.onExit().join().exitValue() != 0) {
      throw new IOException(Files.readString(log));
    }
  }
}
