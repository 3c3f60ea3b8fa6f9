package dev.larder.transfer;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What an admin asks of an import, a follow or a push. A null takes the default.
 *
 * @param url the other registry; for an upload, a label for the folder
 * @param api where a source lists its packages, if that is another host
 * @param token a bearer token, {@code user:password}, or a whole Authorization header
 * @param specs names, {@code name@range} and globs; {@code *} is everything
 * @param upload the uploaded folder to import from, in place of a registry
 */
public record TransferRequest(
    @Nullable String url,
    @Nullable String api,
    @Nullable String token,
    @Nullable List<@Nullable String> specs,
    @Nullable UUID upload,
    @JsonProperty("public") boolean makePublic,
    @Nullable String owner,
    boolean overwriteTags,
    boolean withDependencies,
    boolean dryRun,
    @Nullable Integer concurrency) {

  @Override
  public String toString() {
    return "a transfer request";
  }
}
