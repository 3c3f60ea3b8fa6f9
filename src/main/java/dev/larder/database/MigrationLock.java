package dev.larder.database;

import io.quarkus.flyway.FlywayConfigurationCustomizer;
import jakarta.inject.Singleton;
import java.util.Map;
import org.flywaydb.core.api.configuration.FluentConfiguration;

/**
 * By default Flyway holds its lock in a transaction that sits idle while another connection
 * migrates. The pool's limit on idle transactions would end it during a long migration.
 */
@Singleton
final class MigrationLock implements FlywayConfigurationCustomizer {
  @Override
  public void customize(FluentConfiguration flyway) {
    flyway.configuration(Map.of("flyway.postgresql.transactional.lock", "false"));
  }
}
