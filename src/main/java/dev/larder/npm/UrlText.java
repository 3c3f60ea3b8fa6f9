package dev.larder.npm;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;

/** npm calls a text URL-safe when JavaScript's {@code encodeURIComponent} leaves it alone. */
final class UrlText {
  static final String SAFE_CHARACTERS = "letters, digits and - _ . ! ~ * ' ( )";
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private UrlText() {}

  static boolean isSafe(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (!isSafe(text.charAt(i))) {
        return false;
      }
    }
    return true;
  }

  private static boolean isSafe(int c) {
    return (c >= 'a' && c <= 'z')
        || (c >= '0' && c <= '9')
        || (c >= 'A' && c <= 'Z')
        || "-_.!~*'()".indexOf(c) >= 0;
  }

  /** One segment of a path. A plus is legal there, and clients write it as it is. */
  static String segment(String text) {
    if (isSafe(text)) {
      return text;
    }
    StringBuilder encoded = new StringBuilder();
    for (byte b : text.getBytes(UTF_8)) {
      if (b == '+' || isSafe(b)) {
        encoded.append((char) b);
      } else {
        encoded.append('%').append(HEX.toHexDigits(b));
      }
    }
    return encoded.toString();
  }
}
