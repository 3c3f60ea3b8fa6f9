package dev.larder.document;

import dev.larder.catalog.PackageHead;
import dev.larder.policy.Validity;
import dev.larder.problem.Problem;

/** What rendering gave. A refusal is cached too, as clients ask for a blocked package on and on. */
sealed interface Outcome permits Rendered, Outcome.Refused {
  PackageHead head();

  Validity validity();

  record Refused(PackageHead head, Validity validity, Problem problem) implements Outcome {}
}
