package dev.larder.web.browse;

import dev.larder.npm.PackageName;
import dev.larder.problem.Problem;
import dev.larder.search.Order;
import dev.larder.search.Search;
import dev.larder.search.SearchQuery;
import dev.larder.upstream.Upstreams;
import dev.larder.web.kit.CurrentVisit;
import dev.larder.web.kit.Fields;
import dev.larder.web.kit.Pager;
import dev.larder.web.kit.Screen;
import dev.larder.web.kit.Visit;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.Map;

/** Search, with its filters. */
@Path("/")
public final class SearchPages {
  private static final int PAGE = 20;
  private static final Map<String, Order> ORDERS =
      Map.of("downloads", Order.DOWNLOADS, "recent", Order.RECENT, "name", Order.NAME);
  private static final Map<String, Boolean> HOSTED = Map.of("hosted", true, "proxied", false);

  private final CurrentVisit current;
  private final Search search;
  private final Upstreams upstreams;

  SearchPages(CurrentVisit current, Search search, Upstreams upstreams) {
    this.current = current;
    this.search = search;
    this.upstreams = upstreams;
  }

  @GET
  @Path("-/web/search")
  public Response results() {
    Visit visit = current.anyone();
    Screen screen = visit.show("browse/search");
    try {
      long page = Pager.wanted(visit);
      Search.Page found =
          search.page(visit.caller(), query(visit.query()), (page - 1) * PAGE, PAGE);
      return screen
          .with("pager", new Pager<>(found.hits(), page, PAGE, found.total()))
          .with("offerUpstream", page == 1 && mayBeUpstream(visit.query().text("q"), found))
          .ok();
    } catch (Problem problem) {
      // A half-typed qualifier must not take the search box away.
      return screen.failed(problem);
    }
  }

  private static SearchQuery query(Fields asked) {
    String scope = asked.text("scope");
    return SearchQuery.of(asked.text("q"), ORDERS.getOrDefault(asked.text("sort"), Order.RELEVANCE))
        .within(HOSTED.get(asked.text("origin")), scope.isEmpty() ? null : scope);
  }

  private boolean mayBeUpstream(String text, Search.Page found) {
    return !upstreams.all().isEmpty()
        && PackageName.tryParse(text).isPresent()
        && found.hits().stream().noneMatch(hit -> hit.card().name().equals(text));
  }
}
