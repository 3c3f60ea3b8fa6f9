package dev.larder.account;

import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A signed-in caller, as known from one credential.
 *
 * @param tokenKey the public key of the token used, if one was
 * @param orgs the user's role in each org, by its name
 */
public record Identity(
    User user,
    @Nullable String tokenKey,
    TokenLimits limits,
    Map<String, OrgRole> orgs,
    Set<Long> teams) {}
