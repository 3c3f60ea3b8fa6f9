package dev.larder.transfer;

import dev.larder.account.Actor;
import dev.larder.account.Caller;
import dev.larder.account.Identities;
import dev.larder.http.Json;
import dev.larder.job.JobRun;
import dev.larder.problem.Problem;
import dev.larder.transfer.remote.Endpoint;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A checked request, as its job stores it.
 *
 * @param endpoint the other registry, unless the source is an upload
 * @param owner the owner that was asked for, if any
 */
record Order(
    Actor actor,
    @Nullable Endpoint endpoint,
    @Nullable UUID upload,
    List<String> specs,
    boolean makePublic,
    @Nullable String owner,
    boolean overwriteTags,
    boolean withDependencies,
    boolean dryRun,
    int concurrency) {

  static Order of(JobRun run) {
    return Json.read(run.input(), Order.class);
  }

  /** The admin who gave the order, for reads that access rules and policy apply to. */
  Caller caller(Identities identities) {
    return identities
        .ofUser(actor.name())
        .map(identity -> new Caller(identity, actor.address()))
        .filter(Caller::isAdmin)
        .orElseThrow(
            () ->
                Problem.forbidden(
                    actor.name()
                        + ", who started this job, is no longer an admin; start it anew."));
  }
}
