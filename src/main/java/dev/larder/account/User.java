package dev.larder.account;

import java.time.Instant;

/** An account, without its secrets. */
public record User(
    long id,
    String name,
    String email,
    boolean admin,
    boolean disabled,
    TwoFactorMode twoFactor,
    Instant createdAt) {}
