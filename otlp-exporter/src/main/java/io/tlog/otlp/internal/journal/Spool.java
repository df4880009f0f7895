package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.Notices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Supplies the journal with mapped files, within a size limit. A store to a mapping is the system's
 * at once, so an event survives its process with no system call. Files are reused, because making
 * one takes milliseconds.
 */
final class Spool {
  private static final long RETRY_NANOS = 5_000_000_000L;
  private static final int MOST_SPARE = 4;

  private final Path root;
  private final long limit;
  private final int segmentBytes;
  private final Segment.Run run;
  private final RunFolder own;
  private final List<RunFolder> adopted = new ArrayList<>();
  private final Queue<SegmentFile> spare = new ConcurrentLinkedQueue<>();
  private final AtomicLong bytes = new AtomicLong();
  private final AtomicLong files = new AtomicLong();
  private volatile long sequence;
  private volatile boolean working = true;
  private volatile long failedAt;

  private Spool(Path root, long limit, Segment.Run run) throws IOException {
    this.root = root;
    this.limit = limit;
    this.run = run;
    segmentBytes = (int) Math.min(4 << 20, limit / 16);
    own = RunFolder.create(root);
  }

  /** Returns null, with a notice, if the folder cannot be used. */
  static @Nullable Spool open(Path folder, long limit, Segment.Run run) {
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder, OwnerOnly.folder(folder));
      }
      return new Spool(folder.toRealPath(), limit, run);
    } catch (IOException | RuntimeException e) {
      degraded(folder, e);
      return null;
    }
  }

  private static void degraded(Path folder, Exception e) {
    Notices.tell(
        "otlp: cannot write to the spool "
            + folder
            + ", so events wait in memory: "
            + Notices.describe(e));
  }

  /** Returns an empty segment that fits the event, or null. Called under the journal's lock. */
  @Nullable Segment newSegment(int length) {
    int needed = SegmentFile.headerBytes(run) + Segment.roomFor(length);
    SegmentFile file = needed <= segmentBytes ? spare.poll() : null;
    if (file == null) {
      file = create(Math.max(needed, segmentBytes));
    }
    if (file == null) {
      return null;
    }
    long next = sequence + 1;
    sequence = next;
    return file.begin(run, next);
  }

  private @Nullable SegmentFile create(int size) {
    if ((!working && System.nanoTime() - failedAt < RETRY_NANOS) || bytes.get() + size > limit) {
      return null;
    }
    bytes.addAndGet(size);
    try {
      SegmentFile file =
          SegmentFile.create(own.path.resolve(files.incrementAndGet() + ".seg"), size);
      working = true;
      return file;
    } catch (IOException e) {
      bytes.addAndGet(-size);
      if (working) {
        degraded(root, e);
      }
      failedAt = System.nanoTime();
      working = false;
      return null;
    }
  }

  /** Makes the next file ahead of need, so that callers seldom wait for one. */
  void prepareSpare() {
    SegmentFile file = sequence > 0 && spare.isEmpty() ? create(segmentBytes) : null;
    if (file != null) {
      spare.add(file);
    }
  }

  void free(Segment segment) {
    SegmentFile file = new SegmentFile(requireNonNull(segment.file), segment.buffer);
    if (!segment.run.earlier
        && segment.pins == 0
        && segment.buffer.capacity() == segmentBytes
        && spare.size() < MOST_SPARE) {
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

  private void delete(SegmentFile file) {
    bytes.addAndGet(-file.buffer().capacity());
    try {
      file.delete();
    } catch (IOException e) {
      Notices.warn(
          "spool delete", "otlp: cannot delete " + file.path() + ": " + Notices.describe(e));
    }
  }

  /** Takes over the runs that have no owner, and returns their segments, the oldest first. */
  List<Segment> adopt(LongAdder pending) {
    List<Segment> segments = new ArrayList<>();
    String[] names =
        requireNonNullElse(
            root.toFile().list((folder, name) -> name.startsWith(RunFolder.PREFIX)), new String[0]);
    Arrays.sort(names);
    for (String name : names) {
      try {
        RunFolder folder = RunFolder.takeOver(root.resolve(name));
        if (folder != null) {
          adopted.add(folder);
          segments.addAll(Recovery.segmentsOf(folder, pending));
        }
      } catch (IOException | RuntimeException e) {
        if (Files.exists(root.resolve(name))) {
          Notices.tell("otlp: " + root.resolve(name) + " is left as it is: " + Notices.describe(e));
        }
      }
    }
    adopted.removeIf(this::releaseIfEmpty);
    segments.forEach(segment -> bytes.addAndGet(segment.buffer.capacity()));
    return segments;
  }

  boolean isWorking() {
    return working;
  }

  long bytes() {
    return bytes.get();
  }

  boolean isFull() {
    return working && bytes.get() + segmentBytes > limit;
  }

  boolean isNearlyFull() {
    return bytes.get() + (2L - spare.size()) * segmentBytes > limit;
  }

  void close(Collection<Segment> unwanted) {
    for (Segment segment : unwanted) {
      if (segment.file != null) {
        segment.gone = true;
        delete(new SegmentFile(segment.file, segment.buffer));
      }
    }
    spare.forEach(this::delete);
    spare.clear();
    adopted.add(own);
    for (RunFolder folder : adopted) {
      try {
        folder.release();
      } catch (IOException e) {
        Notices.tell("otlp: cannot release " + folder.path + ": " + Notices.describe(e));
      }
    }
  }
}
