package dev.larder.database;

import static java.util.Objects.requireNonNull;

import dev.larder.settings.Settings;
import dev.larder.settings.StorageSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Properties;
import javax.sql.DataSource;
import org.postgresql.ds.PGSimpleDataSource;

/** Connections outside the pool, for work that lasts or that runs without the framework. */
public final class DirectConnections {
  private static final String SECONDS_TO_CONNECT = "3";

  private DirectConnections() {}

  /**
   * Opens one, which the caller closes.
   *
   * @param purpose shown in pg_stat_activity
   * @param longestSilence after which a call fails; zero waits for ever
   */
  public static Connection open(Settings settings, String purpose, Duration longestSilence)
      throws SQLException {
    Properties properties = new Properties();
    settings.find(StorageSettings.DB_USER).ifPresent(user -> properties.put("user", user));
    settings.find(StorageSettings.DB_PASSWORD).ifPresent(text -> properties.put("password", text));
    properties.put("ApplicationName", "larder " + purpose);
    properties.put("connectTimeout", SECONDS_TO_CONNECT);
    properties.put("socketTimeout", String.valueOf(longestSilence.toSeconds()));
    properties.put("tcpKeepAlive", "true");
    properties.put("logServerErrorDetail", "false");
    return requireNonNull(
        new org.postgresql.Driver().connect(settings.get(StorageSettings.DB_URL), properties));
  }

  /** For a library that opens connections itself. */
  public static DataSource source(Settings settings) {
    PGSimpleDataSource source = new PGSimpleDataSource();
    source.setUrl(settings.get(StorageSettings.DB_URL));
    settings.find(StorageSettings.DB_USER).ifPresent(source::setUser);
    settings.find(StorageSettings.DB_PASSWORD).ifPresent(source::setPassword);
    return source;
  }
}
