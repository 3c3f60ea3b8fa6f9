package dev.larder.upstream;

import dev.larder.blob.Scratch;
import dev.larder.http.Limit;
import dev.larder.http.Upload;
import dev.larder.npm.DocumentSource;
import dev.larder.npm.RawObject;
import dev.larder.npm.TarballInspector;
import dev.larder.outbound.Reply;
import dev.larder.problem.Problem;
import java.io.IOException;
import java.io.InputStream;

/** Checks a tarball that another registry has sent. */
public final class Downloads {
  private Downloads() {}

  /**
   * The reply's bytes, if they are the ones that the manifest describes. Anything else is a problem
   * of the kind {@code REMOTE_FAILED}.
   */
  public static Upload verified(
      Reply reply, RawObject manifest, Scratch scratch, Limit limit, TarballInspector inspector)
      throws IOException {
    RawObject dist = manifest.object("dist").orElse(RawObject.empty());
    try {
      return verified(reply::raw, dist, scratch, limit, inspector);
    } catch (Problem e) {
      // "Content-Encoding: gzip" either describes the .tgz itself or wraps it a second time.
      if (!reply.gzipped() || e.kind() != Problem.Kind.REMOTE_FAILED) {
        throw e;
      }
      return verified(reply::decoded, dist, scratch, limit, inspector);
    }
  }

  private static Upload verified(
      DocumentSource body, RawObject dist, Scratch scratch, Limit limit, TarballInspector inspector)
      throws IOException {
    Upload upload;
    try (InputStream bytes = body.open()) {
      upload = Upload.receive(scratch, limit, bytes::transferTo);
    }
    String integrity = dist.text("integrity").orElse("");
    String shasum = dist.text("shasum").orElse("");
    try {
      upload.integrity().verify(integrity, shasum, upload.path());
      if (integrity.isBlank() && shasum.isBlank()) {
        // With no digest, only reading it through shows that it is whole.
        var unused = inspector.inspect(upload.path());
      }
      return upload;
    } catch (Problem e) {
      upload.close();
      throw Problem.remoteFailed("it sent damaged bytes. " + e.getMessage());
    }
  }
}
