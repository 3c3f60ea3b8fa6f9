package dev.larder.search;

import static dev.larder.testing.TestServer.UPSTREAM;
import static dev.larder.testing.TestServer.admin;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.access.Access;
import dev.larder.account.Caller;
import dev.larder.catalog.Heads;
import dev.larder.database.Sql;
import dev.larder.http.Json;
import dev.larder.policy.Policies;
import dev.larder.runtime.Workers;
import dev.larder.settings.SearchSettings;
import dev.larder.settings.Settings;
import dev.larder.testing.FakeUpstream;
import dev.larder.testing.TestClock;
import dev.larder.upstream.UpstreamCalls;
import dev.larder.upstream.Upstreams;
import io.quarkus.test.junit.QuarkusTest;
import jakarta.inject.Inject;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

@QuarkusTest
class UpstreamSearchTest {
  private static final String ROUTE = "-/v1/search";

  @Inject Settings settings;
  @Inject Upstreams upstreams;
  @Inject UpstreamCalls calls;
  @Inject Heads heads;
  @Inject Policies policies;
  @Inject Access access;
  @Inject Sql sql;
  @Inject Workers workers;

  @BeforeEach
  void giveTheUpstreamASearch() {
    List<?> objects =
        Stream.of(
                "far-one",
                "far-known",
                "@far-claimed/x",
                "not a name/at/all",
                "@vault/impostor",
                "far-two",
                "far-one")
            .map(name -> Map.of("package", Map.of("name", name, "version", "1.0.0")))
            .toList();
    UPSTREAM.override(
        ROUTE,
        exchange -> FakeUpstream.answer(exchange, 200, Json.bytes(Map.of("objects", objects))));
  }

  @AfterEach
  void takeItAway() {
    UPSTREAM.restore(ROUTE);
  }

  private List<Hit> find(String text) {
    Settings optedIn = settings.with(SearchSettings.UPSTREAM, "true");
    return new UpstreamSearch(
            optedIn, upstreams, calls, heads, policies, access, sql, workers, TestClock.INSTANCE)
        .find(
            new Caller(null, "127.0.0.1"),
            upstreams.direct(),
            SearchQuery.of(text, Order.RELEVANCE))
        .join();
  }

  @Test
  void noQueryLeavesByDefault() {
    int before = UPSTREAM.requests(ROUTE).size();
    admin().get(ROUTE + "?text=far").ok();
    assertThat(UPSTREAM.requests(ROUTE)).hasSize(before);
  }

  @Test
  void itsResultsFollowOursWithoutTheNamesThatAreOurs() {
    admin().publish("far-known", "1.0.0");
    admin().claim("@far-claimed/*");
    List<Hit> hits = find("far");
    assertThat(hits).extracting(hit -> hit.card().name()).containsExactly("far-one", "far-two");
    assertThat(UpstreamSearch.append(new Search.Page(List.of(), 20), hits, 21, 20))
        .isEqualTo(new Search.Page(List.of(hits.get(1)), 22));

    int before = UPSTREAM.requests(ROUTE).size();
    for (String text :
        List.of(
            "far-known",
            "@far-claimed/plans",
            "scope:far-claimed",
            "@far-claimed",
            "/far/",
            "@vault/plans",
            "scope:vault")) {
      assertThat(find(text)).as(text).isEmpty();
    }
    assertThat(UPSTREAM.requests(ROUTE)).hasSize(before);
  }
}
