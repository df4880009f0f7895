package io.tlog.internal.sink;

import io.tlog.Sink;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.support.Pool;
import io.tlog.internal.support.StandardStream;
import io.tlog.internal.support.WriteLock;
import io.tlog.internal.text.TextFormat;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.RecordSink;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;

/** Formats each event, and hands its lines to a device in one write. */
public abstract class TextSink implements OwnSink, RecordSink {
  private final Sink device;
  private final boolean wantsThread;

  private TextSink(Sink device, boolean wantsThread) {
    this.device = device;
    this.wantsThread = wantsThread;
  }

  @Override
  public final boolean wantsThread() {
    return wantsThread;
  }

  private final class Formatter extends Pool.Entry implements WriteLock.Task<EventView> {
    private final Bytes line = new Bytes(512);
    private final TextFormat format;

    Formatter(TextFormat format) {
      this.format = format;
    }

    /** Returns false if the pool has no formatter to spare. */
    static boolean writeWithOneOf(Pool<Formatter> pool, EventView event) throws IOException {
      Formatter formatter = pool.tryAcquire();
      if (formatter == null) {
        return false;
      }
      try {
        formatter.run(event);
      } finally {
        try {
          formatter.release();
        } catch (StackOverflowError e) {
          formatter.owner = 0;
        }
      }
      return true;
    }

    @Override
    public void run(EventView event) throws IOException {
      line.reset();
      format.format(event, line);
      if (device instanceof ConsoleBuffer buffer) {
        buffer.add(line.array(), 0, line.size(), ConsoleBuffer.isMinor(event));
      } else {
        device.write(line.array(), 0, line.size());
      }
    }
  }

  @Override
  public final boolean flush(Duration timeout) throws IOException {
    return device.flush(timeout);
  }

  @Override
  public final Map<String, Long> counters() {
    return device.counters();
  }

  @Override
  public final void close() throws IOException {
    device.close();
  }

  /** For a format whose lines stand alone: callers format side by side. */
  public static class Parallel extends TextSink {
    private final Pool<Formatter> formatters;

    /** Where threads queue once the pool is used up, so that a crowd makes no more formatters. */
    private final Ordered overflow;

    public Parallel(Sink device, Supplier<TextFormat> format, boolean wantsThread) {
      super(device, wantsThread);
      overflow = new Ordered(device, format.get(), false, false);
      formatters =
          new Pool<>() {
            @Override
            protected Formatter create() {
              return new Formatter(format.get());
            }
          };
    }

    /** For a format that has lines for logs alone. */
    public static Parallel ofLogs(
        Sink device, Supplier<TextFormat> format, boolean wantsCaller, boolean wantsThread) {
      return new Parallel(device, format, wantsThread) {
        @Override
        public boolean takesOnlyLogs() {
          return true;
        }

        @Override
        public boolean wantsCaller() {
          return wantsCaller;
        }
      };
    }

    @Override
    public final void write(EventView event) throws IOException {
      if (!Formatter.writeWithOneOf(formatters, event)) {
        overflow.write(event);
      }
    }
  }

  /** For the console, where a line depends on those before it. */
  public static final class Ordered extends TextSink {
    private final WriteLock lock;
    private final Formatter formatter;
    private final boolean wantsCaller;

    public Ordered(Sink device, TextFormat format, boolean wantsCaller, boolean wantsThread) {
      super(device, wantsThread);
      lock = new WriteLock(device instanceof StandardStream.Device);
      formatter = new Formatter(format);
      this.wantsCaller = wantsCaller;
    }

    @Override
    public void write(EventView event) throws IOException {
      lock.run(formatter, event);
    }

    @Override
    public boolean wantsCaller() {
      return wantsCaller;
    }
  }
}
