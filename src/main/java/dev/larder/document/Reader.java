package dev.larder.document;

import dev.larder.account.Caller;
import dev.larder.upstream.Via;
import org.jspecify.annotations.Nullable;

/**
 * Who reads, and through which registries the request came.
 *
 * @param asOf null for the registry of today
 */
public record Reader(Caller caller, Via via, @Nullable AsOf asOf) {
  public Reader(Caller caller, Via via) {
    this(caller, via, null);
  }
}
