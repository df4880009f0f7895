package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;

import io.tlog.Id;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The folder of one run's segments. Whoever holds the lock on its file {@code lock} owns it; the
 * system frees that lock when a process dies, and the next run takes the folder over.
 */
final class RunFolder {
  static final String PREFIX = "run-";

  /**
   * Closing any channel to a file frees the process's lock on it, so ours are never opened twice.
   */
  private static final Set<Path> OWNED = ConcurrentHashMap.newKeySet();

  /** Channels to locks that another copy of the library holds in this process. They stay open. */
  private static final Queue<RandomAccessFile> MUST_STAY_OPEN = new ConcurrentLinkedQueue<>();

  final Path path;
  private final RandomAccessFile lock;

  private RunFolder(Path path, RandomAccessFile lock) {
    this.path = path;
    this.lock = lock;
  }

  static RunFolder create(Path spool) throws IOException {
    // Names sort by age. It gets its name once it is locked, so nobody takes it for a dead run's.
    String name =
        PREFIX
            + String.format(
                Locale.ROOT, "%013d-%s", System.currentTimeMillis(), Id.random().toShortString());
    Path fresh = Files.createDirectory(spool.resolve("new-" + name), OwnerOnly.folder(spool));
    RandomAccessFile lock =
        new RandomAccessFile(
            Files.createFile(fresh.resolve("lock"), OwnerOnly.file(spool)).toFile(), "rw");
    try {
      if (lock.getChannel().tryLock() == null) {
        throw new IOException("cannot lock " + fresh);
      }
      OWNED.add(spool.resolve(name));
      return new RunFolder(Files.move(fresh, spool.resolve(name)), lock);
    } catch (IOException e) {
      lock.close();
      throw e;
    }
  }

  /** Returns null if the folder has an owner. */
  static @Nullable RunFolder takeOver(Path path) throws IOException {
    if (!OWNED.add(path)) {
      return null;
    }
    RandomAccessFile lock = null;
    try {
      lock = new RandomAccessFile(path.resolve("lock").toFile(), "rw");
      if (lock.getChannel().tryLock() != null) {
        return new RunFolder(path, lock);
      }
      lock.close();
    } catch (OverlappingFileLockException e) {
      MUST_STAY_OPEN.add(requireNonNull(lock));
    } catch (IOException e) {
      OWNED.remove(path);
      throw e;
    }
    OWNED.remove(path);
    return null;
  }

  List<Path> segments() throws IOException {
    try (Stream<Path> files = Files.list(path)) {
      return files.filter(file -> file.toString().endsWith(".seg")).toList();
    }
  }

  /** Gives the folder up, and deletes it if it has no segment left. */
  void release() throws IOException {
    try (lock) {
      if (segments().isEmpty()) {
        Files.deleteIfExists(path.resolve("lock"));
        Files.deleteIfExists(path);
      }
    } catch (DirectoryNotEmptyException e) {
      // It holds a damaged file that was put aside for its owner.
    } finally {
      OWNED.remove(path);
    }
  }
}
