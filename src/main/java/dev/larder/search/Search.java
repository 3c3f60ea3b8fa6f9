package dev.larder.search;

import dev.larder.access.Access;
import dev.larder.account.Caller;
import dev.larder.database.Condition;
import dev.larder.database.Row;
import dev.larder.database.Sql;
import dev.larder.policy.Policies;
import jakarta.inject.Singleton;
import java.sql.SQLException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;

/** Finds, ranks and lists the packages that a caller may read. Every method blocks. */
@Singleton
public final class Search {
  public static final int LARGEST_PAGE = 250;

  /** The total counts the hits of all pages. */
  public record Page(List<Hit> hits, long total) {}

  private record Ranked(long id, Hit.Score score, double searchScore, Hit.Figures figures) {}

  private final Sql sql;
  private final SearchSessions sessions;
  private final SearchIndex index;
  private final Summaries summaries;
  private final Access access;
  private final Policies policies;
  private final Clock clock;

  Search(
      Sql sql,
      SearchSessions sessions,
      SearchIndex index,
      Summaries summaries,
      Access access,
      Policies policies,
      Clock clock) {
    this.sql = sql;
    this.sessions = sessions;
    this.index = index;
    this.summaries = summaries;
    this.access = access;
    this.policies = policies;
    this.clock = clock;
  }

  /** The size is cut down to {@link #LARGEST_PAGE}. */
  public Page page(Caller caller, SearchQuery query, long from, int size) {
    index.catchUp();
    Ranking ranking = ranking(caller, query);
    Condition page = ranking.page(from, Math.min(size, LARGEST_PAGE));
    return sessions.run(
        query.text(),
        () -> {
          List<Ranked> rows = new ArrayList<>();
          AtomicLong total = new AtomicLong();
          sql.each(
              page.sql(),
              row -> {
                rows.add(ranked(row, query.order()));
                total.set(row.number("total"));
              },
              page.argumentsThen());
          if (rows.isEmpty() && (from > 0 || size == 0)) {
            Condition count = ranking.count();
            total.set(sql.number(count.sql(), count.argumentsThen()));
          }
          return new Page(hits(caller, rows), total.get());
        });
  }

  /** Every match at one moment, in order, to be shown through {@link #cards}. */
  long[] all(Caller caller, SearchQuery query) {
    index.catchUp();
    Condition ids = ranking(caller, query).ids();
    return sessions.run(
        query.text(),
        () -> {
          LongStream.Builder found = LongStream.builder();
          sql.each(ids.sql(), row -> found.add(row.number("id")), ids.argumentsThen());
          return found.build().toArray();
        });
  }

  /** By package id, for at most a page of them. One that is gone or hidden by now is absent. */
  Map<Long, PackageCard> cards(Caller caller, List<Long> ids) {
    Map<Long, PackageCard> cards = new HashMap<>();
    summaries.each(
        Summaries.withIds(ids).and(access.readable(caller)),
        summary -> cards.put(summary.id(), PackageCard.of(summary, summaries.available(summary))));
    return cards;
  }

  private List<Hit> hits(Caller caller, List<Ranked> rows) {
    List<Long> ids = rows.stream().map(Ranked::id).toList();
    Map<Long, PackageCard> cards = cards(caller, ids);
    Condition flagged = Summaries.withIds(ids).and(insecure());
    List<String> insecure =
        sql.texts("select p.name from package p where " + flagged.sql(), flagged.argumentsThen());
    List<Hit> hits = new ArrayList<>();
    for (Ranked row : rows) {
      PackageCard card = cards.get(row.id());
      if (card != null) {
        Map<String, Boolean> flags =
            insecure.contains(card.name()) ? Map.of("insecure", true) : Map.of();
        hits.add(new Hit(card, row.score(), row.searchScore(), row.figures(), flags));
      }
    }
    return hits;
  }

  private Ranking ranking(Caller caller, SearchQuery query) {
    int today = (int) TimeUnit.MILLISECONDS.toDays(clock.millis());
    return new Ranking(query, access.readable(caller), insecure(), today);
  }

  /** An upstream's advisory says nothing of a package here that merely has the same name. */
  private Condition insecure() {
    return Condition.of("p.shows_upstream and p.name in (select package from advisory)")
        .or(policies.blocked());
  }

  private static Ranked ranked(Row row, Order order) throws SQLException {
    return new Ranked(
        row.number("id"),
        new Hit.Score(
            row.real("final"),
            new Hit.Detail(row.real("quality"), row.real("popularity"), row.real("maintenance"))),
        row.real("score"),
        new Hit.Figures(
            row.number("downloads"),
            row.number("size"),
            row.integer("version_count"),
            order == Order.DEPENDENTS ? row.number("dependents") : null));
  }
}
