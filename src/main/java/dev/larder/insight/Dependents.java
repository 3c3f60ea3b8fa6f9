package dev.larder.insight;

import dev.larder.access.Access;
import dev.larder.account.Caller;
import dev.larder.database.Condition;
import dev.larder.database.Sql;
import dev.larder.npm.PackageName;
import dev.larder.npm.Range;
import dev.larder.problem.Problem;
import dev.larder.search.DependencyKind;
import dev.larder.search.SearchIndex;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the packages that depend on another. Every method blocks. */
@Singleton
public final class Dependents {
  /** Comparing two ranges takes time by the square of their length. */
  private static final int LONGEST_RANGE = 256;

  /**
   * One declared dependency.
   *
   * @param name the package that declares it
   * @param needs what it depends on: the package asked about, or another dependent of that
   * @param range as declared, which may also be a tag or a URL
   */
  public record Dependent(
      String name, boolean hosted, DependencyKind kind, String needs, String range) {}

  private final Sql sql;
  private final SearchIndex index;
  private final Access access;

  Dependents(Sql sql, SearchIndex index, Access access) {
    this.sql = sql;
    this.index = index;
    this.access = access;
  }

  /** By name. The package itself need not be here. */
  public List<Dependent> direct(Caller caller, PackageName name) {
    index.catchUp();
    return of(caller, List.of(name.value()));
  }

  /**
   * Those that a change to the package would reach, nearest first.
   *
   * @param changed the versions that change, or null for any
   * @param deep also those that depend on a dependent, however remotely
   */
  public List<Dependent> reachedBy(
      Caller caller, PackageName name, @Nullable Range changed, boolean deep) {
    if (changed != null && changed.toString().length() > LONGEST_RANGE) {
      throw Problem.invalid(
          "The range may have %d characters; shorten it.".formatted(LONGEST_RANGE));
    }
    Map<String, Boolean> admits = new HashMap<>();
    List<Dependent> level =
        direct(caller, name).stream()
            .filter(d -> admits.computeIfAbsent(d.range(), range -> mayResolveTo(range, changed)))
            .toList();
    List<Dependent> reached = new ArrayList<>(level);
    Set<String> followed = new HashSet<>(Set.of(name.value()));
    while (deep && !level.isEmpty()) {
      // Nobody installs the dev dependencies of their dependencies.
      List<String> carriers =
          level.stream()
              .filter(dependent -> dependent.kind() != DependencyKind.DEV)
              .map(Dependent::name)
              .filter(followed::add)
              .toList();
      level = of(caller, carriers).stream().filter(d -> !followed.contains(d.name())).toList();
      reached.addAll(level);
    }
    return reached;
  }

  /** A tag or URL could stand for any version, and so could a range too long to compare. */
  private static boolean mayResolveTo(String declared, @Nullable Range changed) {
    return changed == null
        || declared.length() > LONGEST_RANGE
        || Range.tryParse(declared).map(range -> RangeOverlap.exists(range, changed)).orElse(true);
  }

  private List<Dependent> of(Caller caller, List<String> names) {
    Condition wanted =
        Condition.of("d.name = any(?)", (Object) names.toArray(String[]::new))
            .and(access.readable(caller));
    return sql.list(
        """
        select p.name, p.hosted, d.kind, d.name as needs, d.range
        from dependency d join package p on p.id = d.package_id
        where %s order by p.name, d.name, d.kind\
        """
            .formatted(wanted.sql()),
        row ->
            new Dependent(
                row.text("name"),
                row.flag("hosted"),
                DependencyKind.valueOf(row.text("kind")),
                row.text("needs"),
                row.text("range")),
        wanted.argumentsThen());
  }
}
