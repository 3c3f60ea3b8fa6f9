package dev.larder.access;

import dev.larder.account.Caller;
import dev.larder.account.User;
import dev.larder.catalog.PackageHead;
import dev.larder.database.Condition;
import dev.larder.npm.PackageName;
import dev.larder.problem.Problem;
import dev.larder.settings.ServerSettings;
import dev.larder.settings.Settings;
import jakarta.inject.Singleton;
import java.util.Optional;

/** Every decision on reading and writing packages. It works from memory and never blocks. */
@Singleton
public final class Access {
  private final boolean anonymousReads;

  Access(Settings settings) {
    this.anonymousReads = settings.get(ServerSettings.ANONYMOUS);
  }

  /** The one answer for a package that is missing or hidden. */
  public static Problem missing(PackageName name) {
    return Problem.notFound(
        ("The package %s was not found. If it is private, log in with `npm login` as a user who"
                + " may read it.")
            .formatted(name));
  }

  /** Whether shared caches may keep the package's answers. */
  public boolean isPublic(PackageHead head) {
    return anonymousReads && head.worldReadable();
  }

  public boolean canRead(Caller caller, PackageHead head) {
    return isPublic(head) || caller.identity() != null;
  }

  /** {@link #canRead} as SQL, on the table {@code package} under the alias {@code p}. */
  public Condition readable(Caller caller) {
    return caller.identity() != null
        ? Condition.ALWAYS
        : Condition.of(anonymousReads ? "p.world_readable" : "false");
  }

  /** The package, if it has a version and the caller may read it. */
  public PackageHead requireReadable(Caller caller, PackageName name, Optional<PackageHead> head) {
    return head.filter(found -> found.listed() && canRead(caller, found))
        .orElseThrow(() -> missing(name));
  }

  /** For a new version, whether or not the name is hosted yet. */
  public void requirePublish(Caller caller, PackageName name, Optional<PackageHead> head) {
    caller.signedIn();
    head.filter(PackageHead::hosted).ifPresent(hosted -> requireWrite(caller, hosted));
  }

  /** For tags, deprecations and unpublishing. */
  public void requireWrite(Caller caller, PackageHead head) {
    User user = caller.user();
    if (!head.hosted()) {
      throw Problem.forbidden(
          "%s comes from an upstream, so it cannot be changed here.".formatted(head.name()));
    }
    if (!user.admin() && !head.owners().contains(user.id())) {
      throw Problem.forbidden(
          "%s may not change %s; ask one of its owners to run `npm owner add %s %s`."
              .formatted(user.name(), head.name(), user.name(), head.name()));
    }
  }
}
