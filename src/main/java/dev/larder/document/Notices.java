package dev.larder.document;

import java.text.Normalizer;

/** Makes text fit for the header {@code npm-notice}, which clients print as it is. */
final class Notices {
  /** Proxies refuse an answer whose headers pass 4 KB in all. */
  private static final int LONGEST = 1500;

  private Notices() {}

  static String headerSafe(String text) {
    String ascii =
        Normalizer.normalize(text, Normalizer.Form.NFKD)
            .replaceAll("\\p{M}", "")
            .replaceAll("\\s+", " ")
            .replaceAll("[^ -~]", "?");
    return ascii.length() > LONGEST ? ascii.substring(0, LONGEST) + "..." : ascii;
  }
}
