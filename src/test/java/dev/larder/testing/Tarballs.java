package dev.larder.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;

/** Packs packages for tests. The same input always gives the same bytes. */
public final class Tarballs {
  /** Keys are sorted because the order of {@code Map.of} changes from run to run. */
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);

  private Tarballs() {}

  public static byte[] pack(Map<String, ?> manifest) {
    return pack(manifest, Map.of());
  }

  /** Adds a package.json and an index.js that exports "name@version", unless they are given. */
  public static byte[] pack(Map<String, ?> manifest, Map<String, byte[]> files) {
    try {
      String id = JSON.writeValueAsString(manifest.get("name") + "@" + manifest.get("version"));
      Map<String, byte[]> all = new TreeMap<>(files);
      all.putIfAbsent("package.json", JSON.writeValueAsBytes(manifest));
      all.putIfAbsent("index.js", ("module.exports = " + id + ";\n").getBytes(UTF_8));
      ByteArrayOutputStream packed = new ByteArrayOutputStream();
      write(all, new GZIPOutputStream(packed));
      return packed.toByteArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String sri(byte[] bytes) {
    return "sha512-" + Base64.getEncoder().encodeToString(digest("SHA-512", bytes));
  }

  public static String sha1(byte[] bytes) {
    return HexFormat.of().formatHex(digest("SHA-1", bytes));
  }

  private static void write(Map<String, byte[]> files, OutputStream target) throws IOException {
    try (TarArchiveOutputStream tar = new TarArchiveOutputStream(target, UTF_8.name())) {
      tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        TarArchiveEntry entry = new TarArchiveEntry("package/" + file.getKey());
        entry.setSize(file.getValue().length);
        entry.setModTime(0);
        tar.putArchiveEntry(entry);
        tar.write(file.getValue());
        tar.closeArchiveEntry();
      }
    }
  }

  private static byte[] digest(String algorithm, byte[] bytes) {
    try {
      return MessageDigest.getInstance(algorithm).digest(bytes);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
