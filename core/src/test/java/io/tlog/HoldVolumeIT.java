package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.testing.Allocation;
import io.tlog.testing.Child;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HoldVolumeIT {
  private static final int REQUESTS = 100_000;
  private static final int STEPS = 6;
  private static final Duration SLOW = Duration.ofSeconds(2);

  private enum Fate {
    WELL,
    LOGS_AN_ERROR,
    CHILD_FAILS,
    HANGS
  }

  @Test
  void onSixtyFourThreads() throws Exception {
    check(Executors.newFixedThreadPool(64), Executors.newFixedThreadPool(16));
  }

  @Test
  @EnabledForJreRange(minVersion = 21)
  void onVirtualThreads() throws Exception {
    check(VirtualThreadsTest.virtualThreads(), VirtualThreadsTest.virtualThreads());
  }

  private static void check(ExecutorService front, ExecutorService back) throws Exception {
    Random random = new Random(16);
    List<Fate> fates =
        random
            .ints(REQUESTS, 0, 1000)
            .mapToObj(
                n ->
                    n < 10
                        ? Fate.LOGS_AN_ERROR
                        : n < 20 ? Fate.CHILD_FAILS : n < 21 ? Fate.HANGS : Fate.WELL)
            .toList();
    Map<String, List<String>> written = new ConcurrentHashMap<>();
    Set<String> tookLong = ConcurrentHashMap.newKeySet();
    Sink sink =
        (bytes, offset, length) -> {
          Event event = Event.parse(bytes, offset, length);
          if (event.kind() == Event.Kind.LOG) {
            written
                .computeIfAbsent(event.traceId(), id -> new CopyOnWriteArrayList<>())
                .add(event.message());
          } else if (event.elapsed().orElse(Duration.ZERO).compareTo(SLOW) >= 0) {
            tookLong.add(event.traceId());
          }
        };
    String[] traces = new String[REQUESTS];
    Semaphore inFlight = new Semaphore(2000);
    ExecutorService helpers = Tlog.wrap(back);
    try (RootLogger log =
        Tlog.builder()
            .sink(sink)
            .level(Level.INFO)
            .hold("debug,slow:" + SLOW.toMillis() + "ms")
            .build()) {
      List<Future<?>> requests = new ArrayList<>();
      for (int i = 0; i < REQUESTS; i++) {
        int request = i;
        inFlight.acquire();
        requests.add(
            front.submit(
                () -> {
                  try (Span span = log.start("request")) {
                    traces[request] = span.traceId();
                    serve(
                        log,
                        helpers,
                        request,
                        fates.get(request),
                        () -> written.containsKey(span.traceId()));
                  } finally {
                    inFlight.release();
                  }
                  return true;
                }));
      }
      for (Future<?> request : requests) {
        request.get();
      }
      assertThat(log.counters()).containsEntry("hold.overflowed", 0L).containsEntry("dropped", 0L);
    } finally {
      front.shutdown();
      back.shutdown();
    }
    for (int i = 0; i < REQUESTS; i++) {
      List<String> expected = new ArrayList<>();
      // On a busy machine an ordinary request can really be slow.
      for (int step = 0;
          step < STEPS && (fates.get(i) != Fate.WELL || tookLong.contains(traces[i]));
          step++) {
        expected.add(i + "." + step);
      }
      if (fates.get(i) == Fate.LOGS_AN_ERROR) {
        expected.add(4, i + " failed");
      }
      assertThat(written.getOrDefault(traces[i], List.of()))
          .as("request %d, %s", i, fates.get(i))
          .isEqualTo(expected);
    }
    assertThat(written.size()).isLessThan(REQUESTS / 10);
  }

  private static void serve(
      Logger log, ExecutorService helpers, int request, Fate fate, Callable<Boolean> isReleased)
      throws Exception {
    log.debug(request + ".0");
    helpers
        .submit(
            () -> {
              log.debug(request + ".1");
              try (Span child = log.start("child")) {
                log.debug(request + ".2");
                if (fate == Fate.CHILD_FAILS) {
                  child.fail("no");
                }
              }
            })
        .get();
    log.debug(request + ".3");
    if (fate == Fate.LOGS_AN_ERROR) {
      helpers.submit(() -> log.error(request + " failed")).get();
    } else if (fate == Fate.HANGS) {
      await().atMost(Duration.ofMinutes(1)).pollInSameThread().until(isReleased);
    }
    log.debug(request + ".4");
    helpers.submit(() -> log.debug(request + ".5")).get();
  }

  @ParameterizedTest
  @ValueSource(strings = {"traces", "logs"})
  void memoryStaysFlatAndTheCountersAddUp(String flood) throws Exception {
    Child child =
        Child.of(Flood.class, flood)
            .jvm("-Xmx64m")
            .env("TLOG_OUTPUT", "discard")
            .env("TLOG_LEVEL", "info")
            .env("TLOG_HOLD", "debug")
            .run();
    assertThat(child.err()).isEmpty();
    System.out.println(child.out());
  }

  static final class Flood {
    public static void main(String[] arguments) {
      boolean manyTraces = arguments[0].equals("traces");
      int perRound = manyTraces ? 100_000 : 1_000_000;
      Span one = Tlog.start("one").detach();
      long before = Allocation.liveBytes();
      List<Long> grown = new ArrayList<>();
      for (int round = 0; round < 10; round++) {
        for (int i = 0; i < perRound; i++) {
          Span span = manyTraces ? Tlog.span("never finished").newTrace().start().detach() : one;
          span.debug("step", "i", i, "ballast", manyTraces ? "x".repeat(i % 2000) : "");
        }
        grown.add(Allocation.liveBytes() - before);
      }
      assertThat(grown).allMatch(bytes -> bytes < (manyTraces ? 18 << 20 : 2 << 20));
      one.error("failed");
      Tlog.setHold("");
      Map<String, Long> counters = Tlog.counters();
      assertThat(counters).containsEntry("hold.held", 10L * perRound).containsEntry("dropped", 0L);
      assertThat(
              counters.get("hold.released")
                  + counters.get("hold.discarded")
                  + counters.get("hold.overflowed"))
          .isEqualTo(10L * perRound);
      assertThat(counters.get(manyTraces ? "hold.discarded" : "hold.released")).isGreaterThan(1000);
      System.out.println(grown + " " + counters);
    }
  }
}
