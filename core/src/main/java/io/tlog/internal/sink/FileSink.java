package io.tlog.internal.sink;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.Sink;
import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.Waits;
import io.tlog.internal.support.WriteLock;
import io.tlog.internal.wire.Bytes;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Appends events or lines to a file: each in one write, or gathered in a buffer if asked. */
public final class FileSink implements OwnSink {
  private static final long FLUSH_INTERVAL_NANOS = 200_000_000;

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
  private final CountDownLatch stop = new CountDownLatch(1);
  private final LongAdder lostFromBuffer = new LongAdder();
  private final @Nullable Thread flusher;
  private final @Nullable ExitHook exitHook;
  private int capacity;
  private int buffered;
  private boolean closed;

  public FileSink(Path target, FileOptions options, LongSupplier clock) throws IOException {
    Path absolute = target.toAbsolutePath().normalize();
    synchronized (LOCKS) {
      path = LOCKS.keySet().stream().filter(absolute::equals).findAny().orElse(absolute);
      lock = LOCKS.computeIfAbsent(path, unused -> new WriteLock());
    }
    gzipper = new Gzipper(path, options, clock);
    file = new RotatingFile(path, options, clock, gzipper::wake);
    lock.run(file::openFirst);
    buffer = new Bytes(options.buffer());
    exitHook = options.buffer() > 0 ? ExitHook.atOnce("tlog-file-exit", this::stopBuffering) : null;
    capacity = exitHook == null || exitHook.isTooLate() ? 0 : options.buffer();
    flusher = capacity > 0 ? Waits.daemon("tlog-file-flush", this::flushUntilStopped) : null;
    if (flusher != null) {
      flusher.start();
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

  private void flushUntilStopped() {
    while (true) {
      try {
        if (Waits.await(FLUSH_INTERVAL_NANOS, nanos -> stop.await(nanos, NANOSECONDS))) {
          return;
        }
        flush(Duration.ZERO);
      } catch (Throwable e) {
        // Even a full heap must not end this thread.
        Notices.warn("cannot flush", path, e);
        LockSupport.parkNanos(FLUSH_INTERVAL_NANOS);
      }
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
    stop.countDown();
    gzipper.stop();
    if (exitHook != null) {
      exitHook.cancel();
    }
    if (flusher != null) {
      Waits.join(flusher, Waits.FLUSH_TIMEOUT.toNanos());
    }
    stopBuffering();
    lock.run(
        () -> {
          closed = true;
          file.close();
        });
  }
}
