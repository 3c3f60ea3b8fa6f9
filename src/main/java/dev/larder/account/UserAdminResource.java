package dev.larder.account;

import static java.util.Objects.requireNonNullElse;

import dev.larder.http.RequestBodies;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** What {@code larder user} calls. */
@Path("/")
public final class UserAdminResource {
  record NewUser(
      @Nullable String name, @Nullable String password, @Nullable String email, boolean admin) {}

  private final CurrentCaller caller;
  private final RequestBodies bodies;
  private final Users users;

  UserAdminResource(CurrentCaller caller, RequestBodies bodies, Users users) {
    this.caller = caller;
    this.bodies = bodies;
    this.users = users;
  }

  @POST
  @Path("-/admin/users")
  public Response add(InputStream body) {
    Actor admin = caller.admin().actor();
    NewUser wanted = bodies.read(body, NewUser.class);
    User user =
        users.add(
            admin,
            RequestBodies.required(wanted.name(), "name"),
            RequestBodies.required(wanted.password(), "password"),
            requireNonNullElse(wanted.email(), ""),
            wanted.admin());
    return Response.status(201).entity(user).build();
  }
}
