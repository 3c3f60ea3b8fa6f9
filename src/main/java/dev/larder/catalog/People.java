package dev.larder.catalog;

import dev.larder.database.Sql;
import jakarta.inject.Singleton;
import java.util.List;

/** The accounts that a package's document names. */
@Singleton
public final class People {
  public record Person(String name, String email) {}

  private final Sql sql;

  People(Sql sql) {
    this.sql = sql;
  }

  public List<Person> owners(long packageId) {
    return sql.list(
        """
        select a.name, a.email from package_owner o join account a on a.id = o.account_id
        where o.package_id = ? order by a.name\
        """,
        row -> new Person(row.text("name"), row.text("email")),
        packageId);
  }
}
