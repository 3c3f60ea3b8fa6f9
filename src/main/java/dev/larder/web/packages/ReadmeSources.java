package dev.larder.web.packages;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.larder.account.Caller;
import dev.larder.catalog.Listing;
import dev.larder.catalog.Versions;
import dev.larder.document.UpstreamFields;
import dev.larder.npm.RawObject;
import dev.larder.review.PackedFile;
import dev.larder.review.Reviews;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** Finds a version's README. */
@Singleton
final class ReadmeSources {
  private static final Pattern FILE = Pattern.compile("(?i)readme(\\.(md|markdown|txt))?");
  private static final String USUAL_NAME = "README.md";
  private static final int SECONDS_FOR_TARBALL = 5;

  private final Versions versions;
  private final Reviews reviews;

  ReadmeSources(Versions versions, Reviews reviews) {
    this.versions = versions;
    this.reviews = reviews;
  }

  /** From the database. An upstream's document has at most one, which is taken as the latest's. */
  Optional<Versions.Readme> stored(Subjects.Opened opened) {
    Subject subject = opened.subject();
    if (!subject.open()) {
      return Optional.empty();
    }
    Listing shown = opened.screened().shown();
    boolean latest = shown.latest().filter(subject.listed()::equals).isPresent();
    return Optional.ofNullable(subject.listed().stored())
        .flatMap(versions::readme)
        .or(() -> among(subject.facts().manifest()))
        .or(
            () ->
                latest && !subject.listed().hosted()
                    ? among(UpstreamFields.of(opened.view(), shown))
                    : Optional.empty());
  }

  /** From an upstream's tarball. The page does without it if that is slow or fails. */
  CompletableFuture<Optional<Versions.Readme>> packed(Caller caller, Subject subject) {
    if (!subject.open() || subject.listed().hosted()) {
      return completedFuture(Optional.empty());
    }
    return reviews
        .files(caller, subject.head().name(), subject.version())
        .thenCompose(
            list ->
                list.files().stream()
                    .map(PackedFile::path)
                    .filter(FILE.asMatchPredicate())
                    .findFirst()
                    .map(path -> read(caller, subject, path))
                    .orElseGet(() -> completedFuture(Optional.empty())))
        .exceptionally(failure -> Optional.empty())
        .completeOnTimeout(Optional.empty(), SECONDS_FOR_TARBALL, TimeUnit.SECONDS);
  }

  private CompletableFuture<Optional<Versions.Readme>> read(
      Caller caller, Subject subject, String path) {
    return reviews
        .file(caller, subject.head().name(), subject.version(), path)
        .thenApply(
            file -> Optional.ofNullable(file.text()).map(text -> new Versions.Readme(text, path)));
  }

  /** npm puts an error message there for a package that has no README. */
  private static Optional<Versions.Readme> among(RawObject fields) {
    return fields
        .text("readme")
        .filter(text -> !text.isBlank() && !text.startsWith("ERROR: No README"))
        .map(text -> new Versions.Readme(text, fields.text("readmeFilename").orElse(USUAL_NAME)));
  }
}
