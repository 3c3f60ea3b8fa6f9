package dev.larder.web.account;

import dev.larder.account.BrowserLogins;
import dev.larder.database.Sql;
import dev.larder.problem.Problem;
import dev.larder.web.kit.CurrentVisit;
import dev.larder.web.kit.Visit;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.io.InputStream;

/** Where {@code npm login} sends its user. */
@Path("/")
public final class ApprovalPages {
  private static final String PAGE = "-/web/login/cli/{id}";

  private final CurrentVisit current;
  private final BrowserLogins logins;

  ApprovalPages(CurrentVisit current, BrowserLogins logins) {
    this.current = current;
    this.logins = logins;
  }

  @GET
  @Path(PAGE)
  public Response ask(@PathParam("id") String id) {
    Visit visit = current.signedIn();
    BrowserLogins.Waiting waiting =
        logins
            .waiting(Sql.storable(id))
            .orElseThrow(
                () -> Problem.notFound("This login is no longer waiting; run `npm login` again."));
    return visit
        .show("account/approve")
        .with("waiting", waiting)
        .with("elsewhere", !waiting.address().equals(visit.caller().address()))
        .ok();
  }

  @POST
  @Path(PAGE)
  public Response decide(@PathParam("id") String id, InputStream body) {
    Visit visit = current.signedIn();
    boolean approved = visit.read(body).fields().text("decision").equals("approve");
    if (approved) {
      logins.approve(visit.caller(), Sql.storable(id));
    } else if (logins.waiting(Sql.storable(id)).isPresent()) {
      logins.refuse(Sql.storable(id));
    } else {
      throw Problem.notFound(
          "This login is no longer waiting; if you approved it, revoke its token in your account.");
    }
    return visit.show("account/decided").with("approved", approved).ok();
  }
}
