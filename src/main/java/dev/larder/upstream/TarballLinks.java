package dev.larder.upstream;

import dev.larder.npm.PackageName;
import dev.larder.npm.RawObject;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Where a version's tarball may be found. */
public final class TarballLinks {
  private TarballLinks() {}

  /** The link in a manifest, if it is an http or https one. It may be relative to the registry. */
  public static Optional<URI> named(RawObject manifest, URI registry) {
    return manifest
        .object("dist")
        .flatMap(dist -> dist.text("tarball"))
        .flatMap(
            link -> {
              try {
                return Optional.of(
                    URI.create(registry + "/").resolve(new URI(link.strip().replace(" ", "%20"))));
              } catch (URISyntaxException e) {
                return Optional.empty();
              }
            })
        .filter(uri -> uri.getRawAuthority() != null)
        .filter(uri -> Set.of("http", "https").contains(String.valueOf(uri.getScheme())));
  }

  public static URI conventional(URI registry, PackageName name, String version) {
    return URI.create(registry + "/" + name.tarballPath(version));
  }

  /** Moves a link that lies under one of an upstream's addresses to another of them. */
  static URI onMirror(URI link, List<URI> addresses, URI mirror) {
    String text = link.toString();
    return addresses.stream()
        .map(address -> address + "/")
        .filter(text::startsWith)
        .max(Comparator.comparingInt(String::length))
        .map(base -> URI.create(mirror + "/" + text.substring(base.length())))
        .orElse(link);
  }
}
