package dev.larder.transfer;

import static java.util.Objects.requireNonNull;

import dev.larder.blob.Scratch;
import dev.larder.job.JobRun;
import dev.larder.npm.TarballInspector;
import dev.larder.settings.Settings;
import dev.larder.transfer.remote.Remote;
import dev.larder.transfer.remote.Remotes;
import jakarta.inject.Singleton;

/** Opens registries as sources. */
@Singleton
final class Sources {
  private final Remotes remotes;
  private final Scratch scratch;
  private final TarballInspector inspector;
  private final Settings settings;

  Sources(Remotes remotes, Scratch scratch, TarballInspector inspector, Settings settings) {
    this.remotes = remotes;
    this.scratch = scratch;
    this.inspector = inspector;
    this.settings = settings;
  }

  Remote remote(Order order, JobRun run) {
    return remotes.forJob(
        requireNonNull(order.endpoint()), Remotes.Role.SOURCE, order.concurrency(), run);
  }

  Source of(Remote remote) {
    return new RegistrySource(remote, scratch, inspector, settings);
  }
}
