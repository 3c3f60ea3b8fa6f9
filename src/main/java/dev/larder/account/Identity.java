package dev.larder.account;

import org.jspecify.annotations.Nullable;

/**
 * A signed-in caller, as known from one credential.
 *
 * @param tokenKey the public key of the token used, if one was
 */
public record Identity(User user, @Nullable String tokenKey) {}
