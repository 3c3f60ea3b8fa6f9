package dev.larder.document;

import dev.larder.npm.PackageName;
import dev.larder.npm.RawObject;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What npm goes on to ask for once it has chosen a version. */
record Dependencies(Map<PackageName, String> ranges) {
  /** npm reads the document of an optional peer too, to see whether it conflicts. */
  private static final List<String> FIELDS =
      List.of("peerDependencies", "dependencies", "optionalDependencies");

  private static final int BYTES_PER_ENTRY = 150;
  private static final int MOST = 500;
  private static final int LONGEST_RANGE = 256;

  static Dependencies of(RawObject manifest) {
    Map<PackageName, String> ranges = new LinkedHashMap<>();
    for (String field : FIELDS) {
      RawObject listed = manifest.object(field).orElse(RawObject.empty());
      for (String key : listed.keys()) {
        String range = listed.text(key).orElse(null);
        if (range != null && range.length() <= LONGEST_RANGE && ranges.size() < MOST) {
          PackageName.tryParse(key).ifPresent(name -> ranges.put(name, range));
        }
      }
    }
    return new Dependencies(ranges);
  }

  /** Roughly the memory that it takes. */
  int weight() {
    return ranges.entrySet().stream()
        .mapToInt(
            entry -> BYTES_PER_ENTRY + entry.getKey().value().length() + entry.getValue().length())
        .sum();
  }
}
