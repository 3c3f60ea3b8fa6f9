package dev.larder.search;

import dev.larder.database.Condition;
import java.util.stream.Stream;

/** The SQL that finds, scores and sorts the entries for one query and one caller. */
final class Ranking {
  /** As in the public API, where it tells clients that the name is the one asked for. */
  private static final int EXACT_BOOST = 100_000;

  private final SearchQuery query;
  private final Condition readable;
  private final Condition matching;
  private final int today;

  Ranking(SearchQuery query, Condition readable, Condition insecure, int today) {
    this.query = query;
    this.readable = readable;
    this.matching = query.condition(insecure).and(readable);
    this.today = today;
  }

  /** Rows with {@code id}, in order. */
  Condition ids() {
    return compose("select id from (%s) scored order by " + query.order().sql, scored());
  }

  /** A page of rows with every score and figure, and the {@code total} of all pages. */
  Condition page(long from, int size) {
    return compose(
        """
        select id, quality, popularity, maintenance, final, score, downloads, dependents, size,
               version_count, count(*) over () as total
        from (%s) scored order by\
        """
            + " "
            + query.order().sql
            + " offset %s limit %s",
        scored(),
        Condition.of("?", from),
        Condition.of("?", size));
  }

  Condition count() {
    return compose(
        "select count(*) from search_entry e left join package p on p.id = e.package_id where %s",
        matching);
  }

  /**
   * PostgreSQL drops a left join that nothing uses, as for a caller who may read everything. The
   * offset makes it work out each score once.
   */
  private Condition scored() {
    Condition mean = query.weights().mean();
    return compose(
        """
        select *, %s as final, exact + relevance * (1 + %s) as score
        from (select e.package_id as id, e.name, e.released_at, e.size, e.version_count, e.version,
                     e.quality, %s as popularity, %s as maintenance, %s as relevance, %s as exact,
                     coalesce(m.count, 0) as downloads, coalesce(d.count, 0) as dependents
              from search_entry e
              left join package p on p.id = e.package_id
              left join download_month m on m.package_id = e.package_id
              left join (select package_id, count(*) from star group by 1) s
                on s.package_id = e.package_id
              left join (%s) d on d.name = e.name
              where %s offset 0) matched\
        """,
        mean,
        mean,
        Condition.of(Scores.POPULARITY),
        Condition.of(Scores.MAINTENANCE, today),
        Scores.relevance(query.text().words()),
        exact(),
        dependents(),
        matching);
  }

  /** Of names that differ only in case, the one that was typed comes first. */
  private Condition exact() {
    String name = query.text().exactName();
    String folded = Folding.fold(name);
    return Condition.of(
        """
        case when e.name_words <> ? then 0 when e.name = ? then %d
             when split_part(e.text, chr(10), 1) = ? then %d else 0 end\
        """
            .formatted(EXACT_BOOST + 10, EXACT_BOOST),
        Folding.words(folded),
        name,
        folded);
  }

  private Condition dependents() {
    return query.order() == Order.DEPENDENTS
        ? compose(
            """
            select d.name, count(distinct d.package_id)
            from dependency d left join package p on p.id = d.package_id where %s group by 1\
            """,
            readable)
        : Condition.of("select ''::text as name, 0 as count where false");
  }

  /** Puts pieces of SQL in a template's places, and their arguments in the same order. */
  private static Condition compose(String template, Condition... pieces) {
    return new Condition(
        template.formatted(Stream.of(pieces).map(Condition::sql).toArray()),
        Stream.of(pieces).flatMap(piece -> piece.arguments().stream()).toList());
  }
}
