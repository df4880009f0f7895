package io.tlog;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Allocation;
import io.tlog.testing.Child;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;

@EnabledForJreRange(minVersion = 21)
class VirtualThreadsTest {
  static ExecutorService virtualThreads() throws ReflectiveOperationException {
    return (ExecutorService)
        Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
  }

  @Test
  void childHasTheRightParent() throws Exception {
    Recorded events = new Recorded();
    Logger log = events.builder().build();
    try (Span parent = log.start("parent")) {
      Tlog.wrap(virtualThreads()).submit(() -> log.start("child").close()).get();
      assertThat(events.named("child").parentSpanId()).isEqualTo(parent.spanId());
    }
  }

  @Test
  void hundredThousandWaitOnSlowConsoleWithNoMonitorHeld() throws Exception {
    assertThat(
            Child.of(Crowd.class)
                .jvm("-Xmx1g", "-Djdk.virtualThreadScheduler.parallelism=1")
                .run()
                .err())
        .isEqualToIgnoringNewLines("100000 lines, 0 under a monitor, small heap");
  }

  static final class Crowd {
    public static void main(String[] arguments) throws Exception {
      AtomicInteger lines = new AtomicInteger();
      AtomicInteger underMonitor = new AtomicInteger();
      System.setOut(
          new PrintStream(OutputStream.nullOutputStream()) {
            @Override
            public void write(byte[] bytes, int offset, int length) {
              // A platform thread can be asked for its monitors, and takes the same path.
              if (Thread.currentThread().getName().equals("main")) {
                underMonitor.addAndGet(
                    ManagementFactory.getThreadMXBean()
                        .dumpAllThreads(true, false)[0]
                        .getLockedMonitors()
                        .length);
              }
              if (lines.incrementAndGet() % 500 == 0) {
                LockSupport.parkNanos(5_000_000);
              }
            }
          });
      Tlog.configure("stdout?format=json");
      ExecutorService threads = virtualThreads();
      for (int i = 1; i < 100_000; i++) {
        threads.execute(() -> Tlog.info("hello"));
      }
      Tlog.info("hello");
      threads.shutdown();
      threads.awaitTermination(1, MINUTES);
      System.err.println(
          lines
              + " lines, "
              + underMonitor
              + " under a monitor, "
              + (Allocation.liveBytes() < 32 << 20 ? "small" : "large")
              + " heap");
    }
  }
}
