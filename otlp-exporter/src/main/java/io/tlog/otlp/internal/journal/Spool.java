package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.Notices;
import io.tlog.otlp.internal.config.ExportSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Supplies the journal with files, within a size limit. Files are reused, because making one takes
 * milliseconds.
 *
 * <p>Recording threads ask for a new segment under the journal's lock. The worker does everything
 * else, so what both use is atomic or volatile.
 */
final class Spool {
  private static final long RETRY_NANOS = 5_000_000_000L;
  private static final int MOST_SPARE = 4;

  final boolean mapped;
  private final Path root;
  private final int segmentBytes;
  private final Segment.Run run;
  private final RunFolder own;
  private final RejectedFiles rejected;
  private final List<RunFolder> adopted = new ArrayList<>();
  private final Queue<Storage> spare = new ConcurrentLinkedQueue<>();
  private final AtomicLong segmentsBytes = new AtomicLong();
  private final AtomicLong files = new AtomicLong();
  private final AtomicLong sequence = new AtomicLong();
  private volatile long limit;
  private volatile boolean working = true;
  private volatile long failedAt;
  private boolean hasCheckpoint;

  private Spool(Path root, ExportSettings settings, Segment.Run run) throws IOException {
    this.root = root;
    this.run = run;
    limit = settings.spoolBytes;
    mapped = maps(root, settings);
    // A file that is not mapped is loaded whole, so its size counts against the memory budget.
    segmentBytes =
        (int)
            Math.min(
                Math.min(4 << 20, limit / 16),
                mapped ? limit : Math.max(64 << 10, settings.queueBytes / 64));
    rejected = new RejectedFiles(root, segmentBytes);
    own = RunFolder.create(root);
  }

  /** Windows cannot delete or shorten a file while it is mapped, and Java cannot unmap one. */
  private static boolean maps(Path root, ExportSettings settings) {
    return requireNonNullElse(settings.spoolMapped, !RunFolder.isWindows(root));
  }

  /** Returns null if no spool is set, or, with a notice, if its directory cannot be used. */
  static @Nullable Spool open(ExportSettings settings, Segment.Run run) {
    Path folder = settings.spool;
    if (folder == null) {
      return null;
    }
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder, OwnerOnly.folder(folder));
      }
      return new Spool(folder.toRealPath(), settings, run);
    } catch (IOException | RuntimeException e) {
      degraded(folder, e);
      return null;
    }
  }

  /** Takes the new size, and returns true, if nothing else about the spool has changed. */
  boolean adjustTo(ExportSettings settings, Segment.Run next) {
    try {
      boolean same =
          next == run
              && settings.spool != null
              && settings.spool.toRealPath().equals(root)
              && maps(root, settings) == mapped
              && segmentBytes <= settings.spoolBytes / 16;
      limit = same ? settings.spoolBytes : limit;
      return same;
    } catch (IOException e) {
      return false;
    }
  }

  private static void degraded(Path folder, Throwable e) {
    Notices.tell(
        "otlp: cannot write to the spool "
            + folder
            + ", so events wait in memory: "
            + Notices.describe(e));
  }

  /** Gives no more segments for a while. */
  void failed(Throwable cause) {
    boolean worked = working;
    failedAt = System.nanoTime();
    working = false;
    if (worked) {
      degraded(root, cause);
    }
  }

  private boolean isResting() {
    return !working && System.nanoTime() - failedAt < RETRY_NANOS;
  }

  /** Returns an empty segment that fits the event, or null. Called under the journal's lock. */
  @Nullable Segment newSegment(int length) {
    int needed = SegmentFile.headerBytes(run) + Segment.roomFor(length);
    Storage file = needed <= segmentBytes && working ? spare.poll() : null;
    if (file != null && file.isCut()) {
      delete(file);
      file = null;
    }
    if (file == null) {
      file = create(Math.max(needed, segmentBytes));
    }
    try {
      return file == null
          ? null
          : new SegmentFile(file).begin(run, sequence.incrementAndGet(), this);
    } catch (IOException | UncheckedIOException | InternalError e) {
      failed(e);
      delete(requireNonNull(file));
      return null;
    }
  }

  private @Nullable Storage create(int size) {
    if (isResting() || bytes() + size > limit) {
      return null;
    }
    segmentsBytes.addAndGet(size);
    Storage file = null;
    try {
      file = Storage.create(own.path.resolve(files.incrementAndGet() + ".seg"), size, mapped);
      working = true;
    } catch (IOException | UnsupportedOperationException e) {
      failed(e);
    } finally {
      segmentsBytes.addAndGet(file == null ? -size : 0);
    }
    return file;
  }

  /** Makes the next file ahead of need, so that callers seldom wait for one. */
  void prepareSpare() {
    Storage file = sequence.get() > 0 && spare.isEmpty() ? create(segmentBytes) : null;
    if (file != null) {
      spare.add(file);
    }
  }

  void free(Segment segment) {
    Storage file = requireNonNull(segment.file);
    if (!segment.run.earlier
        && !segment.sealed
        && segment.pins <= 0
        && file.size == segmentBytes
        && spare.size() < MOST_SPARE) {
      file.unload();
      spare.add(file);
    } else {
      delete(file);
    }
    if (segment.run.earlier) {
      adopted.removeIf(this::releaseIfEmpty);
    }
  }

  private boolean releaseIfEmpty(RunFolder folder) {
    try {
      boolean empty = folder.segments().isEmpty();
      if (empty) {
        folder.release();
      }
      return empty;
    } catch (IOException e) {
      return false; // Closing the spool tries again, and reports it.
    }
  }

  private void delete(Storage file) {
    segmentsBytes.addAndGet(-file.size);
    try {
      file.delete();
    } catch (IOException e) {
      Notices.warn("spool delete", "otlp: cannot delete " + file.path + ": " + Notices.describe(e));
    }
  }

  /** Takes over the runs that have no owner, and returns their segments, the oldest first. */
  List<Segment> adopt() {
    // What an attempt that met an Error has locked is freed, so that this one finds it.
    adopted.forEach(Spool::release);
    adopted.clear();
    List<Segment> segments = new ArrayList<>();
    for (Path path : runs()) {
      try {
        RunFolder folder = RunFolder.takeOver(path);
        if (folder != null) {
          adopted.add(folder);
          segments.addAll(Recovery.segmentsOf(folder, this));
        }
      } catch (IOException | RuntimeException e) {
        if (Files.exists(path)) {
          Notices.tell("otlp: " + path + " is left as it is: " + Notices.describe(e));
        }
      }
    }
    adopted.removeIf(this::releaseIfEmpty);
    segmentsBytes.addAndGet(segments.stream().mapToLong(segment -> segment.capacity).sum());
    return segments;
  }

  private List<Path> runs() {
    try (Stream<Path> all = Files.list(root)) {
      return all.filter(path -> String.valueOf(path.getFileName()).startsWith(RunFolder.PREFIX))
          .sorted()
          .toList();
    } catch (IOException | UncheckedIOException e) {
      Notices.warn("otlp: cannot list", root, e);
      return List.of();
    }
  }

  /** The checkpoint is a segment that sorts last, and that is replaced in one step. */
  void checkpoint(List<byte[]> events) {
    Path file = own.path.resolve("checkpoint.seg");
    Path next = own.path.resolve("checkpoint.new");
    try {
      if (!events.isEmpty()) {
        Files.deleteIfExists(next);
        Files.write(
            Files.createFile(next, OwnerOnly.file(next)),
            SegmentFile.holding(events, run, Long.MAX_VALUE));
        Files.move(next, file, StandardCopyOption.ATOMIC_MOVE, StandardCopyOption.REPLACE_EXISTING);
      } else if (hasCheckpoint) {
        Files.deleteIfExists(file);
      }
      hasCheckpoint = !events.isEmpty();
    } catch (IOException e) {
      Notices.warn("otlp: a crash would lose metric values, because it cannot write", file, e);
    }
  }

  /** Keeps a rejected batch's events, in at most a quarter of the spool. Returns how many. */
  int setAside(Acks acks) {
    try {
      return rejected.add(acks.readable(), Math.min(limit / 4, limit - segmentsBytes.get()));
    } catch (IOException | UncheckedIOException e) {
      Notices.warn("otlp: cannot keep rejected events in", rejected.folder, e);
      return 0;
    }
  }

  Path rejectedFolder() {
    return rejected.folder;
  }

  boolean isWorking() {
    return working;
  }

  long bytes() {
    return segmentsBytes.get() + rejected.bytes();
  }

  long limit() {
    return limit;
  }

  boolean isFull() {
    return working && bytes() + segmentBytes > limit;
  }

  boolean isNearlyFull() {
    return bytes() + (2L - spare.size()) * segmentBytes > limit;
  }

  /** Lets go of the directories, and deletes those of these segments that are not wanted. */
  void close(Collection<Segment> segments, boolean wanted) {
    for (Segment segment : segments) {
      if (segment.spool == this && segment.file != null) {
        segment.gone = true;
        if (wanted) {
          segment.file.unload();
        } else {
          delete(segment.file);
        }
      }
    }
    spare.forEach(this::delete);
    spare.clear();
    adopted.add(own);
    adopted.forEach(Spool::release);
  }

  private static void release(RunFolder folder) {
    try {
      folder.release();
    } catch (IOException e) {
      Notices.tell("otlp: cannot release " + folder.path + ": " + Notices.describe(e));
    }
  }
}
