package dev.larder.catalog;

import dev.larder.database.AdvisoryLock;
import dev.larder.database.Signals;
import dev.larder.database.Sql;
import dev.larder.http.Json;
import dev.larder.npm.PackageName;
import dev.larder.npm.RawObject;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** The last step of every change: derives what follows from it, and announces it. */
@Singleton
final class Revisions {
  private record Summary(
      String version,
      RawObject manifest,
      Instant publishedAt,
      int count,
      Map<String, String> tags) {}

  private final Sql sql;
  private final Heads heads;
  private final Versions versions;
  private final UpstreamDocuments documents;
  private final Signals signals;

  Revisions(Sql sql, Heads heads, Versions versions, UpstreamDocuments documents, Signals signals) {
    this.sql = sql;
    this.heads = heads;
    this.versions = versions;
    this.documents = documents;
    this.signals = signals;
  }

  void raise(PackageEdit edit) {
    PackageName name = edit.head().name();
    PackageHead head = heads.load(name).orElseThrow();
    Optional<Summary> summary =
        head.showsUpstream() ? fromListing(head) : fromHostedRows(head, edit);
    summary.ifPresentOrElse(
        found -> save(head, found),
        () -> sql.update("delete from package_summary where package_id = ?", head.id()));
    signals.send(Heads.TOPIC, name.value());
    AdvisoryLock.CHANGE_LOG.take(sql);
    sql.update(
        """
        update package
        set revision = revision + 1, modified_at = ?, listed = ?,
            seq = case when listed or ? then nextval('change_seq') else seq end
        where id = ?\
        """,
        edit.now(),
        summary.isPresent(),
        summary.isPresent(),
        head.id());
  }

  private Optional<Summary> fromListing(PackageHead head) {
    PackageView view = new PackageView(head, versions, documents);
    Listing listing = view.listing();
    return listing
        .latest()
        .map(
            latest ->
                new Summary(
                    latest.version(),
                    view.manifest(latest),
                    latest.publishedAt(),
                    listing.versions().size(),
                    listing.tags()));
  }

  /** Reads a fixed number of rows while {@code latest} exists, however many versions there are. */
  private Optional<Summary> fromHostedRows(PackageHead head, PackageEdit edit) {
    int count = (int) sql.number("select hosted_versions from package where id = ?", head.id());
    if (count == 0) {
      return Optional.empty();
    }
    Map<String, String> tags = versions.tags(head.id());
    String latest = tags.computeIfAbsent(Listing.LATEST, missing -> chooseLatest(head, edit));
    StoredVersion stored = versions.find(head.id(), latest).orElseThrow();
    RawObject manifest = versions.manifest(stored);
    if (stored.deprecated() != null) {
      manifest.put("deprecated", stored.deprecated());
    }
    return Optional.of(new Summary(latest, manifest, stored.publishedAt(), count, tags));
  }

  private String chooseLatest(PackageHead head, PackageEdit edit) {
    String latest =
        new PackageView(head, versions, documents).listing().latest().orElseThrow().version();
    // A merged package follows its upstream's latest, once that is known.
    if (edit.claim() != ClaimMode.MERGED) {
      edit.setTag(Listing.LATEST, latest);
    }
    return latest;
  }

  private void save(PackageHead head, Summary summary) {
    sql.update(
        """
        insert into package_summary values (?, ?, ?, ?, ?, ?)
        on conflict (package_id) do update
        set version = excluded.version, manifest = excluded.manifest,
            published_at = excluded.published_at, version_count = excluded.version_count,
            tags = excluded.tags\
        """,
        head.id(),
        summary.version(),
        summary.manifest().remove("readme").toBytes(),
        summary.publishedAt(),
        summary.count(),
        Json.text(summary.tags()));
  }
}
