package dev.larder.web.browse;

import dev.larder.web.kit.CurrentVisit;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** The home page. */
@Path("/")
public final class HomePages {
  private final CurrentVisit current;

  HomePages(CurrentVisit current) {
    this.current = current;
  }

  @GET
  @Path("-/web")
  public Response home() {
    return current.anyone().show("browse/home").ok();
  }
}
