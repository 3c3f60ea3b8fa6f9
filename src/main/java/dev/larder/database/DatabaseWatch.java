package dev.larder.database;

import dev.larder.runtime.Workers;
import dev.larder.settings.Settings;
import io.agroal.api.AgroalPoolInterceptor;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.net.SocketTimeoutException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jboss.logging.Logger;
import org.postgresql.core.BaseConnection;

/**
 * Ends the waiting when the database stops answering. A time limit on queries would also end slow
 * ones, so a heartbeat on a connection of its own decides, and cuts the pool's connections.
 */
@Singleton
public final class DatabaseWatch implements AgroalPoolInterceptor {
  private static final Logger LOG = Logger.getLogger(DatabaseWatch.class);
  private static final Duration LONGEST_SILENCE = Duration.ofSeconds(4);
  private static final int BEAT_MILLIS = 500;
  private static final int RETRY_MILLIS = 100;

  private final Set<BaseConnection> pooled = ConcurrentHashMap.newKeySet();
  private final Thread thread = Workers.daemons("heartbeat").newThread(this::watch);
  private final Settings settings;
  private volatile boolean reachable = true;

  DatabaseWatch(Settings settings) {
    this.settings = settings;
  }

  public boolean isReachable() {
    return reachable;
  }

  /** During an outage, work fails at once instead of queueing for the pool. */
  void requireReachable() {
    if (!reachable) {
      throw DatabaseFailures.unreachable(null);
    }
  }

  @Override
  public void onConnectionCreate(Connection connection) {
    pooled.removeIf(earlier -> earlier.getQueryExecutor().isClosed());
    try {
      // The pool's wrapper is closed after this call, and would then abort nothing.
      pooled.add(connection.unwrap(BaseConnection.class));
    } catch (SQLException e) {
      throw new IllegalStateException("The pool holds another driver's connection", e);
    }
  }

  void start(@Observes StartupEvent event) {
    thread.start();
  }

  void stop(@Observes ShutdownEvent event) {
    thread.interrupt();
  }

  private void watch() {
    try {
      while (true) {
        connectAndBeat();
        Thread.sleep(RETRY_MILLIS);
      }
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
    }
  }

  private void connectAndBeat() throws InterruptedException {
    boolean connected = false;
    try (Connection connection = DirectConnections.open(settings, "heartbeat", LONGEST_SILENCE);
        Statement statement = connection.createStatement()) {
      connected = true;
      reachable = true;
      while (true) {
        Thread.sleep(BEAT_MILLIS);
        statement.execute("select");
      }
    } catch (SQLException e) {
      // One closed connection is no outage, and nor is a server that refuses one more.
      boolean down =
          connected ? e.getCause() instanceof SocketTimeoutException : DatabaseFailures.isDown(e);
      reachable = !down;
      if (down) {
        pooled.forEach(this::cut);
      }
    }
  }

  private void cut(Connection connection) {
    try {
      connection.abort(Runnable::run);
    } catch (SQLException e) {
      LOG.debugf(e, "Could not cut a connection");
    }
  }
}
