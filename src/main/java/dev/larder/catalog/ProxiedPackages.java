package dev.larder.catalog;

import static java.util.Objects.requireNonNullElse;

import dev.larder.database.Signals;
import dev.larder.database.Sql;
import dev.larder.database.Transactions;
import dev.larder.npm.Integrity;
import dev.larder.npm.Outline;
import dev.larder.npm.PackageName;
import dev.larder.runtime.Dates;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Records what upstreams answer. A name that has become hosted or claimed is left alone. */
@Singleton
public final class ProxiedPackages {
  private static final String CONFIRM =
      """
      update package set upstream = ?, upstream_private = ?, shows_upstream = true
      where id = ? and (upstream, upstream_private, shows_upstream) is distinct from (?, ?, true)\
      """;

  /**
   * An upstream, as packages remember it.
   *
   * @param formerUrls other addresses under which it may have been remembered
   */
  public record Origin(String url, List<String> formerUrls, boolean takesCredentials) {
    public boolean isRememberedAs(String remembered) {
      return url.equals(remembered) || formerUrls.contains(remembered);
    }
  }

  private final Catalog catalog;
  private final UpstreamDocuments documents;
  private final Versions versions;
  private final Alerts alerts;
  private final Transactions transactions;
  private final Signals signals;
  private final Sql sql;
  private final Clock clock;

  ProxiedPackages(
      Catalog catalog,
      UpstreamDocuments documents,
      Versions versions,
      Alerts alerts,
      Transactions transactions,
      Signals signals,
      Sql sql,
      Clock clock) {
    this.catalog = catalog;
    this.documents = documents;
    this.versions = versions;
    this.alerts = alerts;
    this.transactions = transactions;
    this.signals = signals;
    this.sql = sql;
    this.clock = clock;
  }

  /** The upstream has a new document. */
  public void store(PackageName name, Origin origin, FetchedDocument document) {
    answered(
        name,
        origin,
        edit -> {
          sql.executeLater(CONFIRM, confirmation(edit, origin));
          Outline outline = dated(document, edit);
          documents.put(edit.head().id(), document, outline);
          if (!edit.isOfNewName()) {
            compareHeldVersions(edit.head(), outline, document.scanned().digests());
          }
          edit.touch();
        });
  }

  /** The upstream's document is the stored one. */
  public void unchanged(PackageName name, Origin origin) {
    answered(name, origin, edit -> edit.track(CONFIRM, confirmation(edit, origin)));
  }

  /** The upstream no longer has the package. */
  public void gone(PackageName name, Origin origin) {
    answered(
        name,
        origin,
        edit -> {
          if (documents.delete(edit.head().id())) {
            compareHeldVersions(
                edit.head(), new Outline(List.of(), Map.of(), null, null), Map.of());
            edit.touch();
          }
        });
  }

  /**
   * Keeps a version for good, now that its tarball is stored.
   *
   * @param listedBy the package as it was when the manifest was read
   * @return the row that has this number now, if any
   */
  public Optional<StoredVersion> hold(PackageHead listedBy, NewVersion version) {
    return versions
        .holdIfStill(listedBy, version, clock.instant())
        .or(() -> holdLocked(listedBy, version));
  }

  private Optional<StoredVersion> holdLocked(PackageHead listedBy, NewVersion version) {
    return catalog.edit(
        listedBy.name(),
        edit -> {
          if (edit.head().id() != listedBy.id()) {
            return Optional.empty();
          }
          Optional<StoredVersion> added =
              versions.insert(listedBy.id(), version, false, edit.now());
          // The document shows nothing new, unless it was replaced in the meantime.
          if (added.isPresent() && edit.head().revision() != listedBy.revision()) {
            edit.touch();
          }
          return added.or(() -> edit.version(version.version().text()));
        });
  }

  /** Hides what came from an upstream before it was given credentials. */
  public void makePrivate(Origin origin) {
    transactions.run(
        () -> {
          int hidden =
              sql.update(
                  """
                  update package set upstream_private = true
                  where (upstream = ? or upstream = any(?)) and not upstream_private\
                  """,
                  origin.url(),
                  origin.formerUrls().toArray(String[]::new));
          if (hidden > 0) {
            signals.send(Heads.TOPIC, Signals.EVERYTHING);
          }
        });
  }

  /** Gives the packages of one origin to another, which is asked at their next read. */
  public int move(String from, Origin to) {
    signals.send(Heads.TOPIC, Signals.EVERYTHING);
    return sql.update(
        """
        update package set upstream = ?, upstream_private = upstream_private or ?, checked_at = null
        where upstream = ?\
        """,
        to.url(),
        to.takesCredentials(),
        from);
  }

  /** How many proxied packages each remembered upstream has. */
  public Map<String, Long> countByOrigin() {
    Map<String, Long> counts = new TreeMap<>();
    sql.each(
        "select upstream, count(*) from package where shows_upstream group by upstream",
        row -> counts.put(row.text("upstream"), row.number("count")));
    return counts;
  }

  private void answered(PackageName name, Origin origin, Consumer<PackageEdit> record) {
    catalog.change(
        name,
        edit -> {
          PackageHead head = edit.head();
          String remembered = head.upstream();
          if (edit.claim().asksUpstream(head.hosted())
              && (remembered == null || origin.isRememberedAs(remembered))) {
            record.accept(edit);
            sql.executeLater(
                "update package set checked_at = ? where id = ?", edit.now(), head.id());
            // A new revision is announced anyway.
            if (!edit.changed()) {
              signals.send(Heads.TOPIC, name.value());
            }
          }
        });
  }

  private static Object[] confirmation(PackageEdit edit, Origin origin) {
    boolean hidden = origin.takesCredentials();
    return new Object[] {origin.url(), hidden, edit.head().id(), origin.url(), hidden};
  }

  /** Where the upstream gives no date, a version is dated when it was first seen. */
  private Outline dated(FetchedDocument document, PackageEdit edit) {
    if (document.datesEveryVersion()) {
      return document.scanned().outline();
    }
    Map<String, @Nullable String> seen = new HashMap<>();
    documents
        .outline(edit.head().id())
        .ifPresent(old -> old.versions().forEach(entry -> seen.put(entry.version(), entry.time())));
    String now = Dates.format(edit.now());
    return document.datedOutline(version -> requireNonNullElse(seen.get(version), now));
  }

  private void compareHeldVersions(PackageHead head, Outline outline, Map<String, String> digests) {
    List<StoredVersion> held = versions.all(head.id());
    if (held.isEmpty()) {
      return;
    }
    Set<String> listed =
        outline.versions().stream().map(Outline.Entry::version).collect(Collectors.toSet());
    for (StoredVersion version : held) {
      if (version.hosted()) {
        continue;
      }
      if (!listed.contains(version.version())) {
        alerts.raise(
            "withdrawn",
            head.name(),
            version.version(),
            "The upstream withdrew it. It stays for lockfiles, marked as deprecated.");
      } else if (contradicts(digests.get(version.version()), version.integrity())) {
        alerts.raise(
            "tampered",
            head.name(),
            version.version(),
            "The upstream now lists other bytes for it. The first bytes are still served.");
      }
    }
  }

  /** Only digests of a kind that is stored can be compared. */
  private static boolean contradicts(@Nullable String claimed, Integrity held) {
    if (claimed == null) {
      return false;
    }
    if (claimed.contains("sha512-")) {
      return !claimed.contains(held.sri());
    }
    if (claimed.contains("sha1-")) {
      byte[] sha1 = HexFormat.of().parseHex(held.sha1Hex());
      return !claimed.contains("sha1-" + Base64.getEncoder().encodeToString(sha1));
    }
    return claimed.matches("\\p{XDigit}{40}") && !claimed.equalsIgnoreCase(held.sha1Hex());
  }
}
