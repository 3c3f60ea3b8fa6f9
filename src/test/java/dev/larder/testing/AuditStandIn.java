package dev.larder.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.zip.GZIPInputStream;

/** Makes an upstream answer all three audit routes with one advisory, until it is closed. */
public final class AuditStandIn implements AutoCloseable {
  public static final String TITLE = "Made-up flaw";
  public static final String BULK = "-/npm/v1/security/advisories/bulk";
  public static final String FULL = "-/npm/v1/security/audits";
  public static final String QUICK = FULL + "/quick";

  private static final String ADVISORY =
      """
      {"id": 7, "url": "https://advisories.example.test/GHSA-aaaa-bbbb-cccc", "title": "%s",
       "severity": "high", "vulnerable_versions": "<99.0.0", "patched_versions": ">=99.0.0",
       "module_name": "%2$s", "cwe": [], "cves": [], "findings": [{"version": "2.0.0", "paths": ["%2$s"]}]}
      """;
  private static final String REPORT =
      """
      {"actions": [{"action": "review", "module": "%s",
                    "resolves": [{"id": 7, "path": "%1$s", "dev": false, "optional": false}]}],
       "advisories": {"7": %s}, "muted": [],
       "metadata": {"vulnerabilities": {"high": 1}, "totalDependencies": 1}}
      """;

  private final FakeUpstream upstream;
  private final AtomicReference<String> received = new AtomicReference<>("");

  public AuditStandIn(FakeUpstream upstream, String flawed) {
    this.upstream = upstream;
    String advisory = ADVISORY.formatted(TITLE, flawed);
    upstream.override(
        BULK, exchange -> answer(exchange, "{\"" + flawed + "\": [" + advisory + "]}"));
    for (String route : List.of(FULL, QUICK)) {
      upstream.override(route, exchange -> answer(exchange, REPORT.formatted(flawed, advisory)));
    }
  }

  /** The last request's body; empty if there was none. */
  public String received() {
    return received.get();
  }

  private void answer(HttpExchange exchange, String json) throws IOException {
    received.set(new String(new GZIPInputStream(exchange.getRequestBody()).readAllBytes(), UTF_8));
    FakeUpstream.answer(exchange, 200, json.getBytes(UTF_8));
  }

  @Override
  public void close() {
    List.of(BULK, FULL, QUICK).forEach(upstream::restore);
  }
}
