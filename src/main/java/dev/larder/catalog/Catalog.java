package dev.larder.catalog;

import dev.larder.database.AdvisoryLock;
import dev.larder.database.Sql;
import dev.larder.database.Transactions;
import dev.larder.npm.PackageName;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** The entry point for changing a package, and for reading one consistently. */
@Singleton
public final class Catalog {
  private final Sql sql;
  private final Transactions transactions;
  private final Heads heads;
  private final Versions versions;
  private final UpstreamDocuments documents;
  private final Claims claims;
  private final Revisions revisions;
  private final Clock clock;

  Catalog(
      Sql sql,
      Transactions transactions,
      Heads heads,
      Versions versions,
      UpstreamDocuments documents,
      Claims claims,
      Revisions revisions,
      Clock clock) {
    this.sql = sql;
    this.transactions = transactions;
    this.heads = heads;
    this.versions = versions;
    this.documents = documents;
    this.claims = claims;
    this.revisions = revisions;
    this.clock = clock;
  }

  /** Reads a package as it is at one moment. Empty if the name has no row. */
  public <T> Optional<T> read(PackageName name, Function<PackageView, T> reader) {
    return transactions.snapshot(
        () ->
            heads.load(name).map(head -> reader.apply(new PackageView(head, versions, documents))));
  }

  /**
   * Changes a package in one transaction, with its row locked, creating the row if there is none.
   * The edit's last step serialises all writers, so do nothing slow after it in an outer
   * transaction.
   */
  public <T> T edit(PackageName name, Function<PackageEdit, T> change) {
    return transactions.call(
        () -> {
          AdvisoryLock.CLAIMS.share(sql);
          boolean created = lockOrCreate(name);
          PackageHead head = heads.load(name).orElseThrow();
          PackageEdit edit = new PackageEdit(head, sql, versions, claims, clock.instant());
          T result = change.apply(edit);
          if (edit.changed()) {
            revisions.raise(edit);
          } else if (created) {
            sql.update("delete from package where id = ?", head.id());
          }
          return result;
        });
  }

  /** {@link #edit} for a change that has no result. */
  public void change(PackageName name, Consumer<PackageEdit> change) {
    edit(
        name,
        edit -> {
          change.accept(edit);
          return true;
        });
  }

  /**
   * Changes several existing packages in one transaction. All are locked first: waiting for one
   * while holding the change log would deadlock with its writer.
   */
  public void changeAll(List<PackageName> names, Consumer<PackageEdit> change) {
    Object texts = names.stream().map(PackageName::value).toArray(String[]::new);
    transactions.run(
        () -> {
          AdvisoryLock.CLAIMS.share(sql);
          sql.execute(
              "select from package where name = any(?) order by name for no key update", texts);
          names.forEach(name -> change(name, change));
        });
  }

  private boolean lockOrCreate(PackageName name) {
    while (!sql.exists("select from package where name = ? for no key update", name.value())) {
      Instant now = clock.instant();
      int added =
          sql.update(
              """
              insert into package (name, scope, created_at, modified_at) values (?, ?, ?, ?)
              on conflict do nothing\
              """,
              name.value(),
              name.scope().orElse(null),
              now,
              now);
      if (added > 0) {
        return true;
      }
    }
    return false;
  }
}
