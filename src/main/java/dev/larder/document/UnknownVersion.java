package dev.larder.document;

import dev.larder.catalog.PackageHead;
import dev.larder.problem.Problem;

/** The package lacks a version as it stands, which a refresh from its upstream may change. */
final class UnknownVersion extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final transient PackageHead head;
  final String selector;

  UnknownVersion(PackageHead head, String selector) {
    super(null, null, false, false);
    this.head = head;
    this.selector = selector;
  }

  Problem asProblem() {
    return Problem.notFound(
        "%s has no version or tag %s; `npm view %s versions` lists them."
            .formatted(head.name(), Problem.quote(selector), head.name()));
  }
}
