package io.tlog.cli.input;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.SymbolicLinks;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotLinkException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Finds the files that a file was rotated to, by the names that we and logrotate give them. */
final class Predecessors {
  private Predecessors() {}

  static List<Path> all(Path file) throws IOException {
    return Stream.concat(behindLink(file).stream(), beside(file).stream()).toList();
  }

  static List<Path> beside(Path file) throws IOException {
    return siblings(
        file,
        other ->
            !isNamedAs(RotatedNames.plain(other), file)
                && isNamedAs(RotatedNames.original(other), file));
  }

  /** Our writer rotates a link's target, so those files have the target's name and folder. */
  static List<Path> behindLink(Path file) throws IOException {
    try {
      return Files.isSymbolicLink(file) ? beside(SymbolicLinks.target(file)) : List.of();
    } catch (NoSuchFileException | NotLinkException | AccessDeniedException e) {
      return List.of(); // The link has just gone, or only its target may be read.
    }
  }

  /**
   * Names a file that may be a predecessor too. It is not read, because a name such as {@code
   * app.1.json} may as well be another program's.
   */
  static void tellOfUnread(List<Path> paths, Set<Path> read) throws IOException {
    for (Path path : paths) {
      List<Path> unread =
          Files.isDirectory(path)
              ? List.of()
              : siblings(
                  path,
                  other ->
                      !read.contains(other)
                          && !isNamedAs(other, path)
                          && isNamedAs(RotatedNames.withoutStamps(other), path));
      if (!unread.isEmpty()) {
        Notices.tell(
            unread.get(0)
                + (unread.size() > 1 ? " and " + (unread.size() - 1) + " more" : "")
                + " may have been rotated from "
                + path
                + "; to read such files too, name their directory");
      }
    }
  }

  private static boolean isNamedAs(Path one, Path other) {
    return String.valueOf(one.getFileName()).equals(String.valueOf(other.getFileName()));
  }

  private static List<Path> siblings(Path file, Predicate<Path> wanted) throws IOException {
    Path folder = requireNonNullElse(file.getParent(), file.getFileSystem().getPath(""));
    return Files.isDirectory(folder) ? FolderFiles.list(folder, wanted) : List.of();
  }
}
