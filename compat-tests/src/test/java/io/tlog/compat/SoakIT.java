package io.tlog.compat;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.Caller;
import io.tlog.EventReader;
import io.tlog.Tlog;
import io.tlog.testing.Allocation;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SoakIT {
  @TempDir Path folder;

  private static long openFiles() {
    return ((com.sun.management.UnixOperatingSystemMXBean)
            ManagementFactory.getOperatingSystemMXBean())
        .getOpenFileDescriptorCount();
  }

  private static List<String> ourThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.startsWith("tlog"))
        .toList();
  }

  /**
   * Sixteen threads record while a file rotates and is reconfigured. It prints what it holds after
   * each round.
   */
  static final class Busy {
    public static void main(String[] arguments) throws Exception {
      ExecutorService threads = Executors.newFixedThreadPool(16);
      for (int round = 0; round < 12; round++) {
        List<Future<?>> work =
            IntStream.range(0, 16)
                .<Future<?>>mapToObj(
                    unused ->
                        threads.submit(
                            () -> {
                              for (int i = 0; i < 2000; i++) {
                                Tlog.run(
                                    "span",
                                    span -> {
                                      span.info("log");
                                      LockSupport.parkNanos(200_000);
                                    });
                              }
                            }))
                .toList();
        for (int change = 0; !work.stream().allMatch(Future::isDone); change++) {
          Tlog.configure(
              arguments[0]
                  + ","
                  + arguments[1]
                  + "?rotate=1MB"
                  + (change % 2 == 0 ? "" : "&buffer=32KB"));
          Tlog.setLabels("change", change % 3);
          Tlog.setVerbosity("topic" + change);
          LockSupport.parkNanos(20_000_000);
        }
        Tlog.flush(Duration.ofSeconds(60));
        System.out.println(Allocation.liveBytes() + " " + Thread.activeCount() + " " + openFiles());
      }
      threads.shutdown();
      System.out.println(Tlog.counters());
    }
  }

  @Test
  void countsAddUpAndResourcesStayFlat() throws Exception {
    Random flaps = new Random(1);
    int spans = 12 * 16 * 2000;
    try (Backend backend =
        new Backend(Protocol.GRPC)
            .answer(request -> flaps.nextInt(3) == 0 ? Reply.UNAVAILABLE : Reply.OK)) {
      Path files = Files.createDirectory(folder.resolve("files"));
      String otlp = backend.destination() + "&spool=" + folder.resolve("spool");
      List<String> lines =
          Child.of(Busy.class, otlp, files + "/a.tlog")
              .env("TLOG_OUTPUT", otlp + "," + files + "/a.tlog?rotate=1MB")
              .within(Duration.ofMinutes(5))
              .run()
              .out()
              .lines()
              .toList();
      System.out.println(String.join("\n", lines));
      assertThat(lines.get(12))
          .contains(
              "{dropped=0,", "otlp.emitted=" + 2 * spans + ",", "otlp.delivered=" + 2 * spans + ",")
          .doesNotContain("retried=0");
      assertThat(List.of(backend.spans().size(), backend.logs().size())).containsOnly(spans);
      long stored = 0;
      for (File file : files.toFile().listFiles()) {
        stored += EventReader.readAll(file.toPath()).size();
      }
      assertThat(stored).isEqualTo(3L * spans);
      long[] early = Stream.of(lines.get(4).split(" ", 3)).mapToLong(Long::parseLong).toArray();
      long[] late = Stream.of(lines.get(11).split(" ", 3)).mapToLong(Long::parseLong).toArray();
      assertThat(late[0] - early[0]).as("heap").isLessThan(12 << 20);
      assertThat(late[1] - early[1]).as("threads").isLessThanOrEqualTo(2);
      assertThat(late[2] - early[2]).as("open files").isLessThanOrEqualTo(2);
    }
  }

  /** An application as a container would load it. */
  public static final class Application implements Consumer<String> {
    @Override
    public void accept(String destinations) {
      Tlog.configure(destinations);
      Tlog.run("span", span -> span.error("log", new IOException(), "record", Caller.here()));
      Tlog.counter("n", "").observe(1);
      Tlog.counter("n", "").observe(2);
      Tlog.shutdown();
    }
  }

  static final class Container {
    public static void main(String[] arguments) throws Exception {
      WeakReference<ClassLoader> loader = deploy(arguments[0]);
      System.out.println("left: " + ourThreads());
      await()
          .atMost(30, SECONDS)
          .until(
              () -> {
                Allocation.liveBytes();
                return loader.get() == null;
              });
    }

    @SuppressWarnings("unchecked")
    private static WeakReference<ClassLoader> deploy(String destinations) throws Exception {
      List<URL> path = new ArrayList<>();
      for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
        path.add(Path.of(entry).toUri().toURL());
      }
      URLClassLoader loader =
          new URLClassLoader(path.toArray(new URL[0]), ClassLoader.getPlatformClassLoader());
      ((Consumer<String>)
              loader.loadClass(Application.class.getName()).getConstructor().newInstance())
          .accept(destinations);
      return new WeakReference<>(loader);
    }
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void shutdownLeavesNoThreadAndFreesTheClassLoader(Protocol protocol) throws Exception {
    try (Backend backend = new Backend(protocol)) {
      assertThat(
              Child.of(
                      Container.class,
                      folder + "/a.json.ez?buffer=1KB,stderr," + backend.destination())
                  .env("TLOG_JMX", "on")
                  .jvm("-XX:SoftRefLRUPolicyMSPerMB=0")
                  .run()
                  .out()
                  .strip())
          .isEqualTo("left: []");
      assertThat(backend.spans()).hasSize(1);
    }
  }
}
