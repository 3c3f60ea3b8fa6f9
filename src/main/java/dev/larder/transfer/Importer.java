package dev.larder.transfer;

import static java.util.Objects.requireNonNullElse;

import dev.larder.account.Users;
import dev.larder.job.JobRun;
import dev.larder.npm.NameGlob;
import dev.larder.npm.Outline;
import dev.larder.npm.PackageName;
import dev.larder.problem.Problem;
import dev.larder.transfer.remote.Names;
import jakarta.inject.Singleton;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Imports some packages from a source, several at a time. */
@Singleton
final class Importer {
  /** One run of an import or a follow, as each of its packages sees it. */
  record Run(
      Order order,
      boolean following,
      Source source,
      Selection selection,
      long ownerId,
      Tally tally,
      Crew crew) {
    TagRule tagRule() {
      return TagRule.of(order, following);
    }
  }

  private final PackageImports packages;
  private final Dependencies dependencies;
  private final Users users;

  Importer(PackageImports packages, Dependencies dependencies, Users users) {
    this.packages = packages;
    this.dependencies = dependencies;
    this.users = users;
  }

  /** Every name that the order's specs stand for. */
  Names.Found find(JobRun job, Order order, Source source) {
    Selection selection = new Selection(order.specs());
    Set<PackageName> names = new LinkedHashSet<>(selection.exactNames());
    if (selection.globs().isEmpty()) {
      return new Names.Found(names, null, false);
    }
    Names.Found listed = source.names(selection.globs());
    if (listed.caveat() != null) {
      job.record(Outcome.NOTE.of("names", listed.caveat()));
    }
    // A follow waits for what is yet to appear.
    Outcome ofNoMatch = job.job().every() == null ? Outcome.FAILED : Outcome.NOTE;
    for (NameGlob glob : selection.unmatched(listed.names())) {
      job.record(
          ofNoMatch.of(
              glob.pattern(),
              "The source lists no package that matches; private ones may need a token."));
    }
    names.addAll(listed.names());
    return new Names.Found(names, listed.caveat(), listed.holdsDeleted());
  }

  /** Returns the packages in which something failed. */
  Set<PackageName> importAll(JobRun job, Order order, Source source, Names.Found found) {
    Selection selection = new Selection(order.specs());
    Tally tally = new Tally(job, found.names().size());
    Dependencies.Needs needs = new Dependencies.Needs();
    long owner = users.get(requireNonNullElse(order.owner(), order.actor().name())).id();
    // The source's pace bounds the downloads; the spare threads store while others fetch.
    try (Crew forPackages = new Crew(order.concurrency());
        Crew forVersions = new Crew(2 * order.concurrency())) {
      Run run =
          new Run(order, job.job().every() != null, source, selection, owner, tally, forVersions);
      forPackages.each(
          found.names(),
          name -> {
            source.requireAnswering();
            boolean mayBeGone = found.holdsDeleted() && !selection.exactNames().contains(name);
            tally.attempt(name, () -> importOne(run, name, mayBeGone, needs));
          });
    }
    if (order.withDependencies()) {
      dependencies.store(job, order, needs, found.names());
    }
    return tally.troubled();
  }

  private void importOne(Run run, PackageName name, boolean mayBeGone, Dependencies.Needs needs) {
    try (ForeignDocument document = run.source().document(name)) {
      if (document.versions().isEmpty()) {
        throw Problem.notFound("The source has no version of it left.");
      }
      List<Outline.Entry> here = packages.bring(run, document);
      if (run.order().withDependencies()) {
        here.forEach(entry -> needs.addFrom(document.manifest(entry)));
      }
    } catch (Problem problem) {
      if (!mayBeGone || problem.kind() != Problem.Kind.NOT_FOUND) {
        throw problem;
      }
      run.tally().count(name, 1);
      run.tally().record(Outcome.SKIPPED.of(name.value(), "The source no longer has it."));
    }
  }
}
