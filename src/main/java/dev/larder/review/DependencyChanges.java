package dev.larder.review;

import dev.larder.npm.RawObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** Compares the dependencies of two manifests. */
final class DependencyChanges {
  private static final List<String> FIELDS =
      List.of("dependencies", "optionalDependencies", "peerDependencies", "devDependencies");

  private DependencyChanges() {}

  static List<Diff.DependencyChange> between(RawObject from, RawObject to) {
    List<Diff.DependencyChange> changes = new ArrayList<>();
    for (String field : FIELDS) {
      RawObject before = from.object(field).orElseGet(RawObject::empty);
      RawObject after = to.object(field).orElseGet(RawObject::empty);
      Set<String> names = new TreeSet<>(before.keys());
      names.addAll(after.keys());
      for (String name : names) {
        String old = before.text(name).orElse(null);
        String now = after.text(name).orElse(null);
        if (!Objects.equals(old, now)) {
          changes.add(new Diff.DependencyChange(field, name, old, now));
        }
      }
    }
    return changes;
  }
}
