package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;

import io.tlog.Id;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The directory of one run's segments. Whoever holds the lock on its file {@code lock} owns it; the
 * system frees that lock when a process dies, and the next run takes the directory over. Nothing
 * here renames or needs to delete an open file, which Windows forbids.
 */
final class RunFolder {
  static final String PREFIX = "run-";
  private static final int ATTEMPTS = 5;

  /**
   * Closing any channel to a file frees the process's lock on it, so ours are never opened twice.
   */
  private static final Set<Path> OWNED = ConcurrentHashMap.newKeySet();

  /** Channels to locks that another copy of the library holds in this process. They stay open. */
  private static final Queue<FileChannel> MUST_STAY_OPEN = new ConcurrentLinkedQueue<>();

  final Path path;
  private final FileChannel lock;

  private RunFolder(Path path, FileChannel lock) {
    this.path = path;
    this.lock = lock;
  }

  /** Returns a new name that sorts by age. */
  static String newName() {
    return String.format(
        Locale.ROOT, "%013d-%s", System.currentTimeMillis(), Id.random().toShortString());
  }

  static RunFolder create(Path spool) throws IOException {
    // Until it is locked, another process may take it for a dead run's and delete it.
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      RunFolder folder =
          takeOver(
              Files.createDirectory(spool.resolve(PREFIX + newName()), OwnerOnly.folder(spool)));
      if (folder != null) {
        return folder;
      }
    }
    throw new IOException("cannot lock a directory in " + spool);
  }

  /** Returns null if the directory has an owner, or is gone. */
  static @Nullable RunFolder takeOver(Path path) throws IOException {
    if (!OWNED.add(path)) {
      return null;
    }
    Path file = path.resolve("lock");
    FileChannel lock = null;
    RunFolder taken = null;
    try {
      lock =
          FileChannel.open(
              file,
              Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE),
              OwnerOnly.file(path));
      if (lock.tryLock() != null && Files.exists(file)) {
        taken = new RunFolder(path, lock);
      }
    } catch (OverlappingFileLockException e) {
      MUST_STAY_OPEN.add(requireNonNull(lock));
      lock = null;
    } catch (NoSuchFileException e) {
      // Its last owner has just deleted it.
    } finally {
      if (taken == null) {
        try (FileChannel unlocked = lock) {
          OWNED.remove(path);
        }
      }
    }
    return taken;
  }

  List<Path> segments() throws IOException {
    try (Stream<Path> files = Files.list(path)) {
      return files.filter(file -> file.toString().endsWith(".seg")).toList();
    }
  }

  /** Gives the directory up, and deletes it if it has no segment left. */
  void release() throws IOException {
    try {
      boolean empty;
      try (lock) {
        empty = segments().isEmpty();
        if (empty) {
          Files.deleteIfExists(path.resolve("checkpoint.new"));
        }
        // While it is locked if the system allows, so that nobody locks a file about to vanish.
        if (empty && !isWindows(path)) {
          Files.deleteIfExists(path.resolve("lock"));
        }
      }
      if (empty && isWindows(path)) {
        Files.deleteIfExists(path.resolve("lock"));
      }
      if (empty) {
        Files.deleteIfExists(path);
      }
    } catch (DirectoryNotEmptyException e) {
      // It holds a damaged file that was put aside for its owner.
    } finally {
      OWNED.remove(path);
    }
  }

  static boolean isWindows(Path path) {
    return path.getFileSystem().getSeparator().equals("\\");
  }
}
