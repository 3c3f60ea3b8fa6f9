package dev.larder.account;

import dev.larder.database.Sql;
import io.quarkus.hibernate.orm.panache.PanacheRepository;
import jakarta.inject.Singleton;
import java.util.Optional;

@Singleton
class AccountRepository implements PanacheRepository<Account> {
  Optional<Account> named(String name) {
    return find("name", Sql.storable(name)).firstResultOptional();
  }

  boolean hasActiveAdmin() {
    return count("admin = true and disabled = false") > 0;
  }
}
