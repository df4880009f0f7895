package io.tlog.benchmarks;

import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.spi.NonLoggingSink;
import java.io.FilterOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.layout.ByteBufferDestination;
import org.apache.logging.log4j.core.layout.ByteBufferDestinationHelper;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/** One log call, up to its bytes being copied into a shared buffer under a lock. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up.
public class LogCalls {
  private static final int LOGS_IN_SPAN = 300;

  private final Device device = new Device();
  private final byte[] scratch = new byte[256];
  private final byte[] floorEvent = new byte[110];
  private final PrintStream stdout = System.out;
  private Logger log;
  private org.apache.logging.log4j.Logger log4j;
  private org.slf4j.Logger logback;
  private long calls;

  @jdk.jfr.StackTrace(false)
  @SuppressWarnings("NullAway.Init") // JFR wants plain fields.
  static final class Served extends jdk.jfr.Event {
    String method;
    String path;
    int status;
    int bytes;
  }

  /** Stands where a buffered file would. */
  private static final class Device extends OutputStream
      implements NonLoggingSink, ByteBufferDestination {
    final ByteBuffer buffer = ByteBuffer.allocate(256 << 10);
    final ReentrantLock lock = new ReentrantLock();
    long events;

    @Override
    public void write(byte[] bytes, int offset, int length) {
      lock.lock();
      try {
        copy(bytes, offset, length);
      } finally {
        lock.unlock();
      }
    }

    void copy(byte[] bytes, int offset, int length) {
      (buffer.remaining() < length ? buffer.clear() : buffer).put(bytes, offset, length);
      events++;
    }

    @Override
    public void write(int b) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void close() {}

    @Override
    public ByteBuffer getByteBuffer() {
      return buffer;
    }

    @Override
    public ByteBuffer drain(ByteBuffer full) {
      return full.clear();
    }

    @Override
    public void writeBytes(ByteBuffer data) {
      ByteBufferDestinationHelper.writeToUnsynchronized(data, this);
    }

    @Override
    public void writeBytes(byte[] data, int offset, int length) {
      ByteBufferDestinationHelper.writeToUnsynchronized(data, offset, length, this);
    }
  }

  /**
   * Takes the place of standard output, which is the public way to have JSON lines written to
   * memory. tlog holds a lock of its own around each write.
   */
  private final class DeviceAsStdout extends PrintStream {
    DeviceAsStdout() {
      super(device);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      device.copy(bytes, offset, length);
    }

    /** tlog asks after each write, and the inherited answer would take a second lock to flush. */
    @Override
    public boolean checkError() {
      return false;
    }
  }

  @Setup
  public void open(BenchmarkParams run) {
    if (run.getBenchmark().contains("log4j")) {
      log4j =
          Peers.log4j(
              false,
              (config, layout) ->
                  new AbstractAppender("device", null, layout, false, null) {
                    @Override
                    public void append(LogEvent event) {
                      synchronized (device) {
                        layout.encode(event, device);
                        device.events++;
                      }
                    }
                  });
    } else if (run.getBenchmark().contains("logback")) {
      // Its appender has a lock of its own.
      logback =
          Peers.logback(
              new FilterOutputStream(device) {
                @Override
                public void write(byte[] bytes, int offset, int length) {
                  device.copy(bytes, offset, length);
                }
              },
              false);
    } else if (run.getBenchmark().contains("jfr")) {
      jdk.jfr.Recording recording = new jdk.jfr.Recording();
      recording.setToDisk(false);
      recording.enable(Served.class).withoutStackTrace();
      recording.start();
    } else if (run.getBenchmark().contains("Json")) {
      System.setOut(new DeviceAsStdout());
      log = Tlog.builder().output("stdout?format=json").build().named(Peers.NAME);
    } else if (run.getBenchmark().contains("held")) {
      log = Tlog.builder().sink(device).level(Level.INFO).hold("debug").build().named(Peers.NAME);
    } else {
      log = Tlog.builder().sink(device).build().named(Peers.NAME);
    }
  }

  @TearDown
  public void check() {
    System.setOut(stdout);
    Work.check(calls, device.events);
  }

  @Benchmark
  public void floor() {
    calls++;
    ByteBuffer.wrap(scratch).putLong(System.nanoTime()).put(floorEvent);
    device.write(scratch, 0, floorEvent.length + 8);
  }

  @Benchmark
  public void typed(Work work) {
    calls++;
    work.typed(log);
  }

  /** The span's start and finish count too, shared among its logs. */
  @Benchmark
  @OperationsPerInvocation(LOGS_IN_SPAN)
  public void held(Work work) {
    calls += 2;
    try (Span span = log.start("request")) {
      for (int i = 0; i < LOGS_IN_SPAN; i++) {
        work.typed(log, Level.DEBUG);
      }
    }
  }

  @Benchmark
  @OperationsPerInvocation(LOGS_IN_SPAN)
  public void typedInSpan(Work work) {
    calls += 2 + LOGS_IN_SPAN;
    try (Span span = log.start("request")) {
      for (int i = 0; i < LOGS_IN_SPAN; i++) {
        work.typed(log);
      }
    }
  }

  /** The JDK's own binary record, written to a recording in memory. */
  @Benchmark
  public void jfr(Work work) {
    calls++;
    Served event = new Served();
    event.method = work.method;
    event.path = work.path;
    event.status = work.status;
    event.bytes = work.bytes;
    device.events += event.shouldCommit() ? 1 : 0;
    event.commit();
  }

  @Benchmark
  public void typedJson(Work work) {
    calls++;
    work.typed(log);
  }

  @Benchmark
  public void pairs(Work work) {
    calls++;
    work.pairs(log);
  }

  @Benchmark
  public void log4jInMessage(Work work) {
    calls++;
    work.inMessage(log4j);
  }

  @Benchmark
  public void log4jAsFields(Work work) {
    calls++;
    work.asFields(log4j);
  }

  @Benchmark
  public void logback(Work work) {
    calls++;
    work.logback(logback);
  }
}
