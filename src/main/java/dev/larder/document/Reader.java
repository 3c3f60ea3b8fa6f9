package dev.larder.document;

import dev.larder.account.Caller;
import dev.larder.upstream.Via;

/** Who reads, and through which registries the request came. */
public record Reader(Caller caller, Via via) {}
