package dev.larder.database;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Plain SQL, inside the current transaction if there is one. Besides what JDBC takes, an argument
 * may be an {@code Instant}, a {@code String[]}, a {@code Long[]} or a {@link Streamed}.
 */
@Singleton
public final class Sql {
  private static final int CURSOR_BATCH = 500;

  @FunctionalInterface
  public interface Mapper<T> {
    T map(Row row) throws SQLException;
  }

  @FunctionalInterface
  public interface Visitor {
    void visit(Row row) throws SQLException, IOException;
  }

  /** A binary argument that is sent without being held in memory. */
  public record Streamed(InputStream bytes, long length) {}

  @FunctionalInterface
  private interface Use<T> {
    T apply(PreparedStatement statement) throws SQLException, IOException;
  }

  private final DataSource pool;
  private final DatabaseWatch watch;

  Sql(DataSource pool, DatabaseWatch watch) {
    this.pool = pool;
    this.watch = watch;
  }

  public <T> List<T> list(String sql, Mapper<T> mapper, @Nullable Object... arguments) {
    List<T> values = new ArrayList<>();
    query(sql, 0, row -> values.add(mapper.map(row)), arguments);
    return values;
  }

  public <T> Optional<T> first(String sql, Mapper<T> mapper, @Nullable Object... arguments) {
    return list(sql, mapper, arguments).stream().findFirst();
  }

  /** The first column of every row. */
  public List<String> texts(String sql, @Nullable Object... arguments) {
    return list(sql, Row::firstText, arguments);
  }

  /** The first column of the one row that the query always gives. */
  public long number(String sql, @Nullable Object... arguments) {
    return first(sql, Row::firstNumber, arguments).orElseThrow();
  }

  public boolean exists(String sql, @Nullable Object... arguments) {
    return !list(sql, row -> true, arguments).isEmpty();
  }

  /** Visits every row. Inside a transaction, only a batch of them is in memory at a time. */
  public void each(String sql, Visitor visitor, @Nullable Object... arguments) {
    query(sql, CURSOR_BATCH, visitor, arguments);
  }

  /** Returns the number of rows changed. */
  public int update(String sql, @Nullable Object... arguments) {
    return run(sql, PreparedStatement::executeUpdate, arguments);
  }

  /** Runs a statement for its effect, ignoring any rows. */
  public void execute(String sql, @Nullable Object... arguments) {
    run(sql, PreparedStatement::execute, arguments);
  }

  /** PostgreSQL's text cannot hold NUL, which packages do contain. */
  public static String storable(String text) {
    return text.replace('\0', '\uFFFD');
  }

  private void query(String sql, int batch, Visitor visitor, @Nullable Object[] arguments) {
    run(
        sql,
        statement -> {
          statement.setFetchSize(batch);
          try (ResultSet results = statement.executeQuery()) {
            Row row = new Row(results);
            while (results.next()) {
              visitor.visit(row);
            }
          }
          return true;
        },
        arguments);
  }

  private <T> T run(String sql, Use<T> use, @Nullable Object[] arguments) {
    try (Connection connection = connect();
        PreparedStatement statement = connection.prepareStatement(sql)) {
      for (int i = 0; i < arguments.length; i++) {
        bind(statement, i + 1, arguments[i]);
      }
      return use.apply(statement);
    } catch (SQLException e) {
      throw DatabaseFailures.explain(new IllegalStateException("Failed: " + sql, e));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Connection connect() {
    watch.requireReachable();
    try {
      return pool.getConnection();
    } catch (SQLException e) {
      throw DatabaseFailures.unreachable(e);
    }
  }

  private static void bind(PreparedStatement statement, int index, @Nullable Object value)
      throws SQLException {
    if (value instanceof String text) {
      statement.setString(index, storable(text));
    } else if (value instanceof String[] texts) {
      statement.setObject(index, Arrays.stream(texts).map(Sql::storable).toArray(String[]::new));
    } else if (value instanceof Instant instant) {
      statement.setObject(index, instant.atOffset(ZoneOffset.UTC));
    } else if (value instanceof Streamed streamed) {
      statement.setBinaryStream(index, streamed.bytes(), streamed.length());
    } else {
      statement.setObject(index, value);
    }
  }
}
