package dev.larder.access;

import dev.larder.account.Caller;
import dev.larder.catalog.Catalog;
import dev.larder.catalog.PackageEdit;
import dev.larder.catalog.PackageHead;
import dev.larder.npm.PackageName;
import dev.larder.problem.Problem;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Changes to an existing package on a caller's behalf, checked while the package is locked. */
@Singleton
public final class GuardedEdits {
  private final Access access;
  private final Catalog catalog;

  GuardedEdits(Access access, Catalog catalog) {
    this.access = access;
    this.catalog = catalog;
  }

  /**
   * Changes versions or tags.
   *
   * @param rev the {@code _rev} that the client based its change on, if it names one
   */
  public void write(
      Caller caller, PackageName name, @Nullable String rev, Consumer<PackageEdit> change) {
    caller.signedIn();
    catalog.change(
        name,
        edit -> {
          PackageHead head = access.requireReadable(caller, name, Optional.of(edit.head()));
          access.requireWrite(caller, head);
          requireCurrent(head, rev);
          change.accept(edit);
        });
  }

  private static void requireCurrent(PackageHead head, @Nullable String rev) {
    if (rev != null && !rev.equals(head.rev())) {
      throw Problem.conflict(
          "%s has changed since your client read it (its _rev is stale); run the command again."
              .formatted(head.name()));
    }
  }
}
