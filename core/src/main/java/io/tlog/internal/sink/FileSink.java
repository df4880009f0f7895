package io.tlog.internal.sink;

import io.tlog.Sink;
import io.tlog.internal.support.Background;
import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.SymbolicLinks;
import io.tlog.internal.support.WriteLock;
import io.tlog.internal.wire.Bytes;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Appends events or lines to a file: each in one write, or gathered in a buffer if asked. */
public final class FileSink implements OwnSink {
  private static final long FLUSH_INTERVAL_NANOS = 200_000_000;
  private static final long PRUNE_NANOS = 60_000_000_000L;

  /** Two sinks of one file, as during a reconfiguration, take turns. */
  private static final Map<Path, WriteLock> LOCKS =
      Collections.synchronizedMap(new WeakHashMap<>());

  /** Keeps this file's entry among the locks alive. */
  private final Path path;

  private final WriteLock lock;
  private final Sink locked = this::writeLocked;
  private final RotatingFile file;
  private final Gzipper gzipper;
  private final Bytes buffer;

  private final LongAdder lostFromBuffer = new LongAdder();
  private final List<Background> threads = new ArrayList<>();
  private final @Nullable ExitHook exitHook;
  private int capacity;
  private int buffered;
  private boolean closed;

  public FileSink(Path target, FileOptions options, LongSupplier clock) throws IOException {
    // Rotation moves the file, and must not move a link in its place.
    Path absolute =
        (options.rotates() ? SymbolicLinks.target(target) : target).toAbsolutePath().normalize();
    synchronized (LOCKS) {
      path = LOCKS.keySet().stream().filter(absolute::equals).findAny().orElse(absolute);
      lock = LOCKS.computeIfAbsent(path, unused -> new WriteLock());
    }
    gzipper = new Gzipper(path, options, clock);
    file = new RotatingFile(path, options, clock, gzipper::wake);
    lock.run(file::openFirst);
    buffer = new Bytes(options.buffer());
    exitHook =
        options.buffer() > 0
            ? ExitHook.at(ExitHook.Stage.BEGIN, "the file " + path, this::stopBuffering)
            : null;
    capacity = exitHook == null || exitHook.isTooLate() ? 0 : options.buffer();
    if (capacity > 0) {
      threads.add(Background.every("tlog-file-flush", FLUSH_INTERVAL_NANOS, this::flushBuffer));
    }
    if (options.keepNanos() != Long.MAX_VALUE) {
      // Files also expire while nothing is logged.
      Archive archive = new Archive(path, options);
      long period =
          options.period().isZero()
              ? PRUNE_NANOS
              : Math.min(PRUNE_NANOS, options.period().toNanos());
      threads.add(
          Background.every("tlog-file-keep", period, () -> archive.prune(clock.getAsLong(), 0)));
    }
    gzipper.wakeForLeftovers();
  }

  @Override
  public void write(byte[] event, int offset, int length) throws IOException {
    lock.write(locked, event, offset, length);
  }

  private void writeLocked(byte[] event, int offset, int length) throws IOException {
    try {
      // Without the stack for a rotation, it is left to the next event.
      if (file.isDue(buffer.size(), length) && Stacks.hasRoom()) {
        drain();
        file.rotateIfDue(length);
      }
      if (length > capacity - buffer.size()) {
        drain();
      }
      if (length <= capacity) {
        buffer.add(event, offset, length);
        buffered++;
      } else {
        file.append(event, offset, length);
      }
    } finally {
      if (closed) {
        file.close(); // An event that was on its way when the sink closed still gets in.
      }
    }
  }

  /** An Error leaves the events in the buffer, for the next try. */
  private void drain() {
    if (buffer.size() == 0) {
      return;
    }
    Stacks.requireRoom();
    try {
      file.append(buffer.array(), 0, buffer.size());
    } catch (IOException e) {
      lostFromBuffer.add(buffered);
      Notices.warn(
          path.toString(),
          "buffered events were dropped ("
              + lostFromBuffer.sum()
              + " so far): "
              + path
              + ": "
              + Notices.describe(e));
    }
    buffer.setSize(0);
    buffered = 0;
  }

  @Override
  public boolean flush(Duration timeout) throws IOException {
    long lost = lostFromBuffer.sum();
    lock.run(this::drain);
    return lostFromBuffer.sum() == lost;
  }

  private void flushBuffer() {
    try {
      flush(Duration.ZERO);
    } catch (IOException e) {
      Notices.warn("cannot flush", path, e);
    }
  }

  /** From here on each event is written through, so other exit hooks can still log. */
  private void stopBuffering() {
    try {
      lock.run(
          () -> {
            drain();
            capacity = 0;
          });
    } catch (IOException e) {
      Notices.warn("cannot flush", path, e);
    }
  }

  @Override
  public Map<String, Long> counters() {
    return Map.of("dropped", lostFromBuffer.sum());
  }

  @Override
  public void close() throws IOException {
    gzipper.stop();
    if (exitHook != null) {
      exitHook.cancel();
    }
    threads.forEach(Background::stop);
    stopBuffering();
    lock.run(
        () -> {
          closed = true;
          file.close();
        });
  }
}
