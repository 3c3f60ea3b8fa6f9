package dev.larder.database;

import dev.larder.runtime.Workers;
import dev.larder.settings.Settings;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import org.jboss.logging.Logger;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/** Hears other nodes' signals on a connection of its own, and reconnects when that is lost. */
@Singleton
public final class SignalListener {
  private static final Logger LOG = Logger.getLogger(SignalListener.class);
  private static final int WAIT_MILLIS = 500;
  private static final int RECONNECT_MILLIS = 200;
  private static final int BETWEEN_BATCHES_MILLIS = 25;
  private static final int HEARTBEAT_SECONDS = 3;

  private final Settings settings;
  private final Signals signals;
  private final Thread thread = Workers.daemons("signals").newThread(this::listenUntilStopped);
  private volatile boolean stopped;
  private volatile long lastHeardNanos = System.nanoTime();

  SignalListener(Settings settings, Signals signals) {
    this.settings = settings;
    this.signals = signals;
  }

  /** How long this node may have been missing signals. Under a second while all is well. */
  public Duration silence() {
    return Duration.ofNanos(System.nanoTime() - lastHeardNanos);
  }

  void start(@Observes StartupEvent event) {
    thread.start();
  }

  void stop(@Observes ShutdownEvent event) {
    stopped = true;
    thread.interrupt();
  }

  private void listenUntilStopped() {
    boolean lost = false;
    while (!stopped) {
      try (Connection connection = connect();
          Statement statement = connection.createStatement()) {
        statement.execute("listen " + Signals.CHANNEL);
        signals.refreshEverything();
        if (lost) {
          LOG.info("The database is reachable again.");
          lost = false;
        }
        listen(connection);
      } catch (SQLException e) {
        if (!lost && !stopped) {
          LOG.warnf("Lost the database, and will keep trying: %s", e.getMessage());
          lost = true;
        }
        pause(RECONNECT_MILLIS);
      }
    }
  }

  private void listen(Connection connection) throws SQLException {
    PGConnection postgres = connection.unwrap(PGConnection.class);
    while (!stopped) {
      lastHeardNanos = System.nanoTime();
      PGNotification[] notifications = postgres.getNotifications(WAIT_MILLIS);
      for (PGNotification notification : notifications) {
        signals.received(notification.getParameter());
      }
      if (notifications.length == 0 && !connection.isValid(HEARTBEAT_SECONDS)) {
        throw new SQLException("it stopped answering");
      }
      if (signals.owesRefresh()) {
        signals.refreshEverything();
      }
      // A busy node hears its own signals by the hundred; this takes them a batch at a time.
      pause(BETWEEN_BATCHES_MILLIS);
    }
  }

  private Connection connect() throws SQLException {
    return DirectConnections.open(settings, "signals", Duration.ofSeconds(HEARTBEAT_SECONDS));
  }

  private void pause(int millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      stopped = true;
    }
  }
}
