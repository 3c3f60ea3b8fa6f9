package dev.larder.testing;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** A real S3Proxy process on loopback. It checks signatures, and keeps each object as a file. */
public final class S3Server implements AutoCloseable {
  public static final String ACCESS_KEY = "test-key";
  public static final String SECRET_KEY = "test-secret";

  private static final Path TARGET = Path.of("target").toAbsolutePath();
  private static S3Server shared;

  private final Path home;
  private final int port;
  private final String firstBucket;
  private final AtomicInteger buckets = new AtomicInteger();
  private volatile Process process;

  private S3Server() throws IOException {
    home = Files.createTempDirectory(TARGET, "s3-");
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Files.writeString(
        home.resolve("s3proxy.conf"),
        """
        s3proxy.endpoint=%s
        s3proxy.authorization=aws-v4
        s3proxy.identity=%s
        s3proxy.credential=%s
        jclouds.provider=filesystem-nio2
        jclouds.identity=unused
        jclouds.credential=unused
        jclouds.filesystem.basedir=%s
        """
            .formatted(endpoint(), ACCESS_KEY, SECRET_KEY, home.resolve("buckets")));
    firstBucket = newBucket();
    Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
  }

  /** A running server of the caller's own, with one bucket. */
  public static S3Server start() {
    try {
      S3Server server = new S3Server();
      server.startAgain();
      return server;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** One running server for the whole JVM. Take a {@link #newBucket} of your own. */
  public static synchronized S3Server shared() {
    if (shared == null) {
      shared = start();
    }
    shared.startAgain();
    return shared;
  }

  /** Comes back on the same port with the same objects; does nothing while running. */
  public void startAgain() {
    if (process != null && process.isAlive()) {
      return;
    }
    Path log = home.resolve("s3proxy.log");
    try {
      process =
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-Xmx256m",
                  "-XX:+UseSerialGC",
                  "-XX:TieredStopAtLevel=1",
                  "-jar",
                  TARGET.resolve("tools/s3proxy.jar").toString(),
                  "--properties",
                  home.resolve("s3proxy.conf").toString())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    await()
        .atMost(Duration.ofSeconds(90))
        .failFast("S3Proxy exited; see " + log, () -> !process.isAlive())
        .until(this::isListening);
  }

  /** Kills the process, as an outage would. */
  public void stop() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  @Override
  public void close() {
    stop();
  }

  public ProcessHandle handle() {
    return process.toHandle();
  }

  /** Makes an empty bucket and returns its name. */
  public String newBucket() {
    String name = "packages-" + buckets.incrementAndGet();
    try {
      Files.createDirectories(bucketFolder(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return name;
  }

  public String endpoint() {
    return "http://127.0.0.1:" + port;
  }

  /** The LARDER_S3_* variables for the first bucket. */
  public Map<String, String> environment() {
    return environment(firstBucket);
  }

  public Map<String, String> environment(String bucket) {
    return Map.of(
        "LARDER_S3_ENDPOINT", endpoint(),
        "LARDER_S3_BUCKET", bucket,
        "LARDER_S3_REGION", "us-east-1",
        "LARDER_S3_ACCESS_KEY", ACCESS_KEY,
        "LARDER_S3_SECRET_KEY", SECRET_KEY);
  }

  /** Where the first bucket's objects are, each a file named by its key. */
  public Path bucketFolder() {
    return bucketFolder(firstBucket);
  }

  public Path bucketFolder(String bucket) {
    return home.resolve("buckets").resolve(bucket);
  }

  private boolean isListening() {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }
}
