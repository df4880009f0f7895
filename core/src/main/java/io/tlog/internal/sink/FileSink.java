package io.tlog.internal.sink;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.OwnSink;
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
  private final RotatingFile file;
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
    lock.acquire();
    try {
      file = new RotatingFile(path, options, clock);
    } finally {
      lock.release();
    }
    buffer = new Bytes(options.buffer());
    exitHook = options.buffer() > 0 ? new ExitHook("tlog-file-exit", this::stopBuffering) : null;
    capacity = exitHook == null || exitHook.isTooLate() ? 0 : options.buffer();
    flusher = capacity > 0 ? Waits.daemon("tlog-file-flush", this::flushUntilStopped) : null;
    if (flusher != null) {
      flusher.start();
    }
  }

  @Override
  public void write(byte[] event, int offset, int length) throws IOException {
    lock.acquire();
    try {
      if (file.isDue(buffer.size(), length)) {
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
      lock.release();
    }
  }

  private boolean drain() {
    try {
      if (buffer.size() > 0) {
        file.append(buffer.array(), 0, buffer.size());
      }
      return true;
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
      return false;
    } finally {
      buffer.setSize(0);
      buffered = 0;
    }
  }

  @Override
  public boolean flush(Duration timeout) throws IOException {
    lock.acquire();
    try {
      return drain();
    } finally {
      lock.release();
    }
  }

  private void flushUntilStopped() {
    while (!Waits.await(FLUSH_INTERVAL_NANOS, nanos -> stop.await(nanos, NANOSECONDS))) {
      try {
        flush(Duration.ZERO);
      } catch (IOException e) {
        Notices.warn(path.toString(), "cannot flush " + path + ": " + Notices.describe(e));
      }
    }
  }

  /** From here on each event is written through, so other exit hooks can still log. */
  private void stopBuffering() {
    try {
      lock.acquire();
    } catch (IOException e) {
      Notices.tell("cannot flush " + path + ": " + Notices.describe(e));
      return;
    }
    try {
      drain();
      capacity = 0;
    } finally {
      lock.release();
    }
  }

  @Override
  public Map<String, Long> counters() {
    return Map.of("dropped", lostFromBuffer.sum());
  }

  @Override
  public void close() throws IOException {
    stop.countDown();
    if (exitHook != null) {
      exitHook.cancel();
    }
    if (flusher != null) {
      Waits.join(flusher, Waits.FLUSH_TIMEOUT.toNanos());
    }
    stopBuffering();
    lock.acquire();
    try {
      closed = true;
      file.close();
    } finally {
      lock.release();
    }
  }
}
