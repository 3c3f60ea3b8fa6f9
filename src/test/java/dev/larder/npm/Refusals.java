package dev.larder.npm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.larder.problem.Problem;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

final class Refusals {
  private Refusals() {}

  static void assertRefused(Problem.Kind kind, ThrowingCallable action, String... phrases) {
    Problem problem = catchThrowableOfType(Problem.class, action);
    assertThat(problem).hasMessageContainingAll(phrases);
    assertThat(problem.kind()).isEqualTo(kind);
  }

  static void assertInvalid(ThrowingCallable action, String... phrases) {
    assertRefused(Problem.Kind.INVALID, action, phrases);
  }

  static boolean passes(Runnable check) {
    try {
      check.run();
      return true;
    } catch (Problem refusal) {
      return false;
    }
  }
}
