package io.tlog.internal.sink;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.sink.Archive.Rotated;
import io.tlog.internal.support.Background;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.function.LongSupplier;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Compresses a file's rotated predecessors, on a thread that lives only while there is work.
 *
 * <p>Each is written under a temporary name, forced to disk and renamed, and only then is the
 * original deleted. The folder is the only queue: a pass deletes all temporary files and compresses
 * every original it finds, which also repairs whatever a kill left. Writers that share a file need
 * no lock, because one whose temporary file is deleted leaves the work to the one that deleted it.
 */
final class Gzipper {
  /** Well over the time for which another writer of the file may miss its rotation. */
  private static final long GRACE_NANOS = 300_000_000;

  private static final long SETTLED_NANOS = 2_000_000_000;
  private static final long STOP_NANOS = 1_000_000_000;
  private static final int CHUNK = 1 << 16;

  private final Path file;
  private final boolean enabled;
  private final Archive archive;
  private final LongSupplier clock;
  private final CountDownLatch stop = new CountDownLatch(1);
  private @Nullable Background thread;
  private boolean wanted;

  Gzipper(Path file, FileOptions options, LongSupplier clock) {
    this.file = file;
    this.clock = clock;
    enabled = options.gzip();
    archive = new Archive(file, options);
  }

  void wakeForLeftovers() {
    try {
      if (enabled && !(originals().isEmpty() && archive.temporaries().isEmpty())) {
        wake();
      }
    } catch (IOException e) {
      warn(e);
    }
  }

  /** Asks for another pass. It neither waits for one nor throws. */
  void wake() {
    try {
      synchronized (this) {
        wanted = true;
        if (enabled && thread == null && !isStopped()) {
          thread = new Background("tlog-file-gzip", this::work).start();
        }
      }
    } catch (Throwable e) {
      warn(e); // The next rotation tries again.
    }
  }

  /** Gives up the file in hand, which the next run compresses. */
  void stop() {
    stop.countDown();
    Background worker;
    synchronized (this) {
      worker = thread;
    }
    if (worker != null) {
      worker.join(STOP_NANOS);
    }
  }

  private boolean isStopped() {
    return stop.getCount() == 0;
  }

  private synchronized boolean takeWork() {
    boolean more = wanted && !isStopped();
    wanted = false;
    if (!more) {
      thread = null;
    }
    return more;
  }

  private long work() {
    if (!takeWork()) {
      return Background.END;
    }
    try {
      pass();
    } catch (IOException e) {
      warn(e);
    }
    return 0;
  }

  private void warn(Throwable cause) {
    Notices.warn("cannot compress the rotated files of", file, cause);
  }

  private List<Rotated> originals() throws IOException {
    return archive.newestFirst().stream().filter(each -> Files.exists(each.path())).toList();
  }

  private void pass() throws IOException {
    for (Path temporary : archive.temporaries()) {
      try {
        Files.deleteIfExists(temporary);
      } catch (IOException e) {
        Notices.warn("cannot delete", temporary, e);
      }
    }
    List<Rotated> originals = originals();
    long graceEnd = System.nanoTime() + GRACE_NANOS;
    for (int i = originals.size() - 1; i >= 0 && !isStopped(); i--) {
      Rotated rotated = originals.get(i);
      if (!rotated.isBefore(clock.getAsLong() - SETTLED_NANOS)
          && Waits.await(graceEnd - System.nanoTime(), nanos -> stop.await(nanos, NANOSECONDS))) {
        break;
      }
      try {
        compress(rotated);
      } catch (NoSuchFileException e) {
        // It was past the limits of keep, or another writer has taken it over.
      } catch (Throwable e) {
        warn(e);
      }
    }
    // A file that keep deleted while it was being read has come back compressed.
    archive.prune(clock.getAsLong(), 0);
  }

  private void compress(Rotated rotated) throws IOException {
    Path original = rotated.path();
    Path temporary = rotated.newTemporary();
    try {
      long length = 0;
      try (InputStream in = Files.newInputStream(original);
          FileOutputStream out = new FileOutputStream(temporary.toFile());
          GZIPOutputStream gzip = new GZIPOutputStream(out, CHUNK)) {
        copyPermissions(original, temporary);
        byte[] chunk = new byte[CHUNK];
        for (int read = in.read(chunk); read >= 0; read = in.read(chunk)) {
          if (isStopped()) {
            return;
          }
          gzip.write(chunk, 0, read);
          length += read;
        }
        gzip.finish();
        out.getFD().sync();
      }
      // A name with no date leaves the file's time to say how old it is.
      temporary.toFile().setLastModified(original.toFile().lastModified());
      Files.move(temporary, rotated.gzipped(), StandardCopyOption.ATOMIC_MOVE);
      forceFolderOf(original);
      if (Files.size(original) == length) {
        Files.delete(original);
      } else {
        wake(); // A late writer has added to it.
      }
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  private static void copyPermissions(Path from, Path to) throws IOException {
    PosixFileAttributeView view = Files.getFileAttributeView(to, PosixFileAttributeView.class);
    if (view != null
        && !view.readAttributes().permissions().equals(Files.getPosixFilePermissions(from))) {
      view.setPermissions(Files.getPosixFilePermissions(from));
    }
  }

  /** Keeps a power cut from undoing the rename but not the deletion. */
  private static void forceFolderOf(Path file) {
    try (FileChannel folder = FileChannel.open(file.resolveSibling("."))) {
      folder.force(true);
    } catch (IOException e) {
      // Windows cannot open a folder.
    }
  }
}
