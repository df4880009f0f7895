package io.tlog.internal.support;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Follows symbolic links, for the writer of a rotating file and for its readers alike. */
public final class SymbolicLinks {
  private SymbolicLinks() {}

  /**
   * Returns the file behind a chain of links. Unlike with {@link Path#toRealPath}, it need not
   * exist.
   */
  public static Path target(Path path) throws IOException {
    Path file = path;
    for (int links = 0; links < 40 && Files.isSymbolicLink(file); links++) {
      file =
          file.toAbsolutePath()
              .resolveSibling(".")
              .toRealPath()
              .resolve(Files.readSymbolicLink(file));
    }
    return file;
  }
}
