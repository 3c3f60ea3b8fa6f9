package dev.larder.exposure;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.database.Sql;
import dev.larder.database.Transactions;
import dev.larder.npm.Dependency;
import dev.larder.npm.PackageName;
import dev.larder.npm.PackageSpec;
import dev.larder.npm.Range;
import dev.larder.npm.RawObject;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds the hosted versions that depend directly on what a spec names. */
@Singleton
final class Dependents {
  private static final List<String> FIELDS =
      List.of("dependencies", "optionalDependencies", "peerDependencies", "devDependencies");

  private record Need(String field, String name, String range) {}

  private record Group(String dependent, Need need) {}

  private final Sql sql;
  private final Transactions transactions;

  Dependents(Sql sql, Transactions transactions) {
    this.sql = sql;
    this.transactions = transactions;
  }

  List<Exposure.Dependent> of(PackageSpec spec, int most) {
    Map<Group, List<String>> found = new LinkedHashMap<>();
    transactions.run(
        () ->
            sql.each(
                """
                select p.name, v.version, v.manifest
                from package_version v join package p on p.id = v.package_id
                where v.hosted and v.unpublished_at is null and position(? in v.manifest) > 0
                order by p.name, v.published_at, v.id\
                """,
                row -> {
                  for (Need need : needs(RawObject.parse(row.bytes("manifest")))) {
                    Group group = new Group(row.text("name"), need);
                    if (found.containsKey(group) || (found.size() < most && reaches(need, spec))) {
                      found.computeIfAbsent(group, g -> new ArrayList<>()).add(row.text("version"));
                    }
                  }
                },
                (Object) telltale(spec).getBytes(UTF_8)));
    List<Exposure.Dependent> dependents = new ArrayList<>();
    found.forEach(
        (group, versions) ->
            dependents.add(
                new Exposure.Dependent(
                    group.dependent,
                    versions,
                    group.need.field,
                    group.need.name,
                    group.need.range)));
    return dependents;
  }

  /** Text that every such manifest holds. Some writers of JSON escape the slash. */
  private static String telltale(PackageSpec spec) {
    return Arrays.stream(spec.names().pattern().split("[*/]", -1))
        .max(Comparator.comparing(String::length))
        .orElse("");
  }

  private static List<Need> needs(RawObject manifest) {
    List<Need> needs = new ArrayList<>();
    for (String field : FIELDS) {
      RawObject wanted = manifest.object(field).orElseGet(RawObject::empty);
      for (String name : wanted.keys()) {
        wanted
            .text(name)
            .map(value -> Dependency.of(name, value))
            .ifPresent(found -> needs.add(new Need(field, found.name(), found.wanted())));
      }
    }
    return needs;
  }

  /** A tag can have pointed anywhere, while a URL or a path does not lead to a registry. */
  private static boolean reaches(Need need, PackageSpec spec) {
    if (PackageName.tryParse(need.name).filter(spec.names()::matches).isEmpty()
        || need.range.contains(":")
        || need.range.contains("/")) {
      return false;
    }
    Range affected = spec.range();
    Optional<Range> range = Range.tryParse(need.range);
    return affected == null || range.isEmpty() || Overlap.exists(range.get(), affected);
  }
}
