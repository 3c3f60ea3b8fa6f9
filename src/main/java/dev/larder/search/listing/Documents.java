package dev.larder.search.listing;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.larder.access.Access;
import dev.larder.account.Caller;
import dev.larder.catalog.Catalog;
import dev.larder.catalog.PackageHead;
import dev.larder.catalog.PackageView;
import dev.larder.document.DocumentWriter;
import dev.larder.document.Form;
import dev.larder.feed.Change;
import dev.larder.http.Json;
import dev.larder.npm.PackageName;
import dev.larder.policy.Policies;
import dev.larder.policy.Screened;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** Writes the documents that {@code include_docs} asks for. */
@Singleton
final class Documents {
  private final Catalog catalog;
  private final Access access;
  private final Policies policies;
  private final DocumentWriter writer;

  Documents(Catalog catalog, Access access, Policies policies, DocumentWriter writer) {
    this.catalog = catalog;
    this.access = access;
    this.policies = policies;
    this.writer = writer;
  }

  /** A package that has gone or been hidden since its row was read is written as deleted. */
  void write(Caller caller, Change change, String base, OutputStream out) throws IOException {
    boolean written =
        !change.deleted()
            && catalog
                .read(new PackageName(change.name()), view -> write(caller, view, base, out))
                .orElse(false);
    if (!written) {
      out.write(Json.bytes(stub(change.name(), change.rev()).put("_deleted", true)));
    }
  }

  private boolean write(Caller caller, PackageView view, String base, OutputStream out) {
    PackageHead head = view.head();
    if (!head.listed() || !access.canRead(caller, head)) {
      return false;
    }
    Screened screened = policies.screen(head, view.listing());
    try {
      if (screened.nothingLeft()) {
        ObjectNode empty = stub(head.name().value(), head.rev()).put("name", head.name().value());
        List.of("dist-tags", "versions", "time").forEach(empty::putObject);
        out.write(Json.bytes(empty));
      } else {
        writer.write(view, screened.shown(), Form.Whole.FULL, base, out);
      }
      return true;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static ObjectNode stub(String name, String rev) {
    return Json.object().put("_id", name).put("_rev", rev);
  }
}
