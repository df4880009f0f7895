package io.tlog.otlp;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import io.grpc.Status;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Allocation;
import io.tlog.testing.Backend;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@EnumSource(Protocol.class)
class DeliveryTest {
  private final Protocol protocol;
  private final StandardError err = new StandardError();
  private Backend backend;
  private RootLogger log;

  DeliveryTest(Protocol protocol) {
    this.protocol = protocol;
  }

  @BeforeEach
  void start() throws IOException {
    backend = new Backend(protocol);
  }

  @AfterEach
  void stop() {
    backend.answer(request -> Reply.OK);
    if (log != null) {
      log.close();
    }
    backend.close();
    err.close();
  }

  private void connect(String options) {
    log = Tlog.builder().output(backend.destination() + options).build();
  }

  private void spans(int count, String ballast) {
    for (int i = 0; i < count; i++) {
      log.start("span", "i", i, "ballast", ballast).close();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4 << 20, 1 << 20, 100 << 10})
  void largeSpansArriveAtCappedServer(int cap) throws IOException {
    backend.close();
    backend = new Backend(protocol, 0, cap);
    connect("");
    spans(500, "x".repeat(20_000));
    assertThat(Books.settled(log)).containsEntry("otlp.delivered", 500L);
    assertThat(backend.spans()).hasSize(500);
  }

  @Test
  void recordThatIsTooLargeCostsOnlyItself() throws IOException {
    backend.close();
    backend = new Backend(protocol, 0, 100 << 10);
    connect("");
    spans(50, "");
    spans(1, "x".repeat(200_000));
    spans(50, "");
    assertThat(Books.settled(log))
        .containsEntry("otlp.delivered", 100L)
        .containsEntry("otlp.rejected", 1L);
  }

  @Test
  void exhaustedQuotaCausesNoFloodAndBatchesGrowBack() {
    backend.answer(request -> Reply.TOO_LARGE);
    connect("");
    spans(1000, "");
    assertThat(Books.settled(log)).containsEntry("otlp.rejected", 1000L);
    assertThat(backend.requests("traces")).hasSizeLessThan(150);
    backend.answer(request -> Reply.OK).forget();
    spans(1000, "x".repeat(1000));
    assertThat(Books.settled(log)).containsEntry("otlp.delivered", 1000L);
    assertThat(backend.requests("traces")).anyMatch(request -> request.body().size() > 6 << 10);
  }

  @Test
  void eachSinkTellsOfItsOwnTroubleWithOneServer() {
    for (int sinks = 1; sinks <= 2; sinks++) {
      int expected = sinks;
      backend.answer(request -> Reply.UNAVAILABLE);
      connect("");
      spans(1, "");
      log.flush(Duration.ZERO);
      await().until(() -> noticesWith("cannot deliver") == expected);
      backend.answer(request -> Reply.TOO_LARGE);
      assertThat(Books.settled(log)).containsEntry("otlp.rejected", 1L);
      assertThat(noticesWith("rejected traces")).isEqualTo(expected);
      log.close();
    }
  }

  private long noticesWith(String text) {
    return err.notices().stream().filter(notice -> notice.contains(text)).count();
  }

  @Test
  void keepsToTheSizesThatAreSet() {
    connect("&maxrequest=8KB&maxresponse=4KB");
    spans(100, "x".repeat(1000));
    spans(1, "x".repeat(9000));
    assertThat(Books.settled(log))
        .contains(entry("otlp.delivered", 100L), entry("otlp.dropped.too_large", 1L));
    assertThat(backend.requests("traces")).allMatch(request -> request.body().size() <= 8 << 10);
    backend.answer(request -> new Reply(200, Status.Code.OK, 0, 1, "x".repeat(5000)));
    spans(2, "");
    assertThat(Books.settled(log)).containsEntry("otlp.rejected", 2L);
  }

  @Test
  void largestPossibleSpanFitsInFourMebibytes() {
    connect("&logs=span-events");
    List<String> large = Collections.nCopies(3, "x".repeat(1 << 20));
    log.run(
        "huge",
        span -> {
          span.info("m", "v", large);
          span.set("b", large);
        },
        "a",
        large);
    assertThat(Books.settled(log)).containsEntry("otlp.rejected", 0L);
    assertThat(Otlp.toMap(backend.spans().get(0).getAttributesList()))
        .containsEntry("tlog.truncated", true);
  }

  @Test
  void tracesOnlyBackendGetsLogsAsSpanEvents() {
    backend.tracesOnly();
    connect("");
    for (int i = 0; i < 20; i++) {
      log.run("span", span -> span.info("inside"));
      log.info("outside");
      log.gauge("gauge", "").observe(i);
      Books.settled(log);
    }
    assertThat(backend.spans()).hasSize(20).allMatch(span -> span.getEventsCount() == 1);
    // A refusal is believed once traces have shown that the URL is right.
    assertThat(backend.requests("logs")).hasSizeBetween(1, 3);
    assertThat(backend.requests("metrics")).hasSizeBetween(1, 3);
    assertThat(err.notices())
        .hasSize(2)
        .anyMatch(line -> line.contains("does not accept logs"))
        .anyMatch(line -> line.contains("does not accept metrics"));
  }

  @Test
  void backendThatTakesLogsGetsThemAsRecordsOnlyHoweverSlowItsFirstAnswer() {
    Instant later = Instant.now().plusMillis(2500);
    backend.answer(
        request -> {
          await().until(() -> Instant.now().isAfter(later));
          return Reply.OK;
        });
    connect("");
    log.run("span", span -> span.info("inside"));
    Books.settled(log);
    assertThat(backend.logs()).hasSize(1);
    assertThat(backend.spans().get(0).getEventsList()).isEmpty();
  }

  @Test
  void waitsWhenThrottledAndResendsNothingElse() {
    Queue<Reply> replies =
        new ConcurrentLinkedQueue<>(
            List.of(Reply.throttled(2), Reply.partial(3), Reply.BAD_REQUEST));
    backend.answer(request -> replies.remove());
    connect("");
    spans(10, "");
    Books.settled(log);
    spans(5, "");
    assertThat(Books.settled(log))
        .contains(
            entry("otlp.delivered", 7L), entry("otlp.rejected", 8L), entry("otlp.retried", 10L));
    List<Backend.Request> requests = backend.requests("traces");
    assertThat(requests).hasSize(3);
    assertThat(requests.get(1).body()).isEqualTo(requests.get(0).body());
    assertThat(requests.get(1).nanoTime() - requests.get(0).nanoTime())
        .isGreaterThanOrEqualTo(2_000_000_000L);
  }

  @Test
  void retriesExactlyWhatIsRetryable() {
    List<Reply> failures =
        protocol == Protocol.GRPC
            ? Stream.of(Status.Code.values())
                .skip(1)
                .filter(code -> code != Status.Code.UNIMPLEMENTED)
                .map(code -> Reply.of(500, code))
                .toList()
            : Stream.of(400, 401, 403, 407, 408, 413, 429, 500, 501, 502, 503, 504)
                .map(status -> Reply.of(status, Status.Code.UNKNOWN))
                .toList();
    Queue<Reply> next = new ConcurrentLinkedQueue<>();
    backend.answer(request -> requireNonNullElse(next.poll(), Reply.OK));
    connect("");
    List<String> retried = new ArrayList<>();
    for (Reply failure : failures) {
      backend.forget();
      next.add(failure);
      spans(1, "");
      Books.settled(log);
      if (backend.requests("traces").size() > 1) {
        retried.add(protocol == Protocol.GRPC ? failure.grpc().name() : "" + failure.http());
      }
    }
    assertThat(String.join(" ", retried))
        .isEqualTo(
            protocol == Protocol.GRPC
                ? "CANCELLED DEADLINE_EXCEEDED PERMISSION_DENIED ABORTED OUT_OF_RANGE UNAVAILABLE DATA_LOSS UNAUTHENTICATED"
                : "401 403 407 429 502 503 504");
  }

  @Test
  void stuckSignalBlocksNoOtherEvenWhenTheQueueFills() {
    backend.answer(request -> request.signal().equals("logs") ? Reply.UNAVAILABLE : Reply.OK);
    connect("&queue=2MB");
    for (int round = 1; round <= 20; round++) {
      for (int i = 0; i < 200; i++) {
        log.info("m", "ballast", "x".repeat(1000));
      }
      spans(10, "");
      long expected = round * 10L;
      await()
          .pollInterval(Duration.ofMillis(10))
          .until(
              () -> !log.flush(Duration.ZERO) && log.counters().get("otlp.delivered") == expected);
    }
    assertThat(backend.spans()).hasSize(200);
  }

  @Test
  void keepsSeveralRequestsInFlight() {
    connect("");
    spans(1, "");
    Books.settled(log);
    AtomicInteger arrived = new AtomicInteger();
    CompletableFuture<Reply> onceThreeHaveArrived = new CompletableFuture<>();
    backend.answer(
        request -> {
          if (arrived.incrementAndGet() == 3) {
            onceThreeHaveArrived.complete(Reply.OK);
          }
          return onceThreeHaveArrived.join();
        });
    spans(200, "x".repeat(20_000));
    assertThat(Books.settled(log))
        .contains(entry("otlp.delivered", 201L), entry("otlp.retried", 0L));
  }

  @Test
  void outageKeepsMemoryAtTheLimitAndCountsTheRest() {
    backend.answer(request -> Reply.UNAVAILABLE);
    connect("&queue=4MB");
    spans(1, "");
    await().until(() -> !err.notices().isEmpty());
    long before = Allocation.liveBytes();
    long waits = ManagementFactory.getThreadMXBean().getThreadInfo(threadId()).getWaitedCount();
    spans(40_000, "x".repeat(1000));
    assertThat(
            ManagementFactory.getThreadMXBean().getThreadInfo(threadId()).getWaitedCount() - waits)
        .as("times the caller waited")
        .isLessThan(400);
    assertThat(log.counters().get("otlp.memory_bytes")).isLessThanOrEqualTo(4 << 20);
    assertThat(Allocation.liveBytes() - before).isLessThan(6 << 20);
    backend.answer(request -> Reply.OK);
    Map<String, Long> counters = Books.settled(log);
    assertThat(counters.get("otlp.dropped.queue_full"))
        .isGreaterThan(30_000)
        .isEqualTo(counters.get("otlp.emitted") - backend.spans().size());
    assertThat(counters).containsEntry("otlp.emitted", 40_001L);
    assertThat(err.notices()).anyMatch(line -> line.contains("dropped so far"));
  }

  @SuppressWarnings("deprecation")
  private static long threadId() {
    return Thread.currentThread().getId();
  }

  @Test
  void blockingLosesNothingPastTheLimit() {
    connect("&queue=1MB&block=20s");
    spans(10_000, "x".repeat(1000));
    assertThat(Books.settled(log)).containsEntry("otlp.delivered", 10_000L);
  }

  @Test
  void oldestOpenSpansGoOutUnfinishedPastTheirLimit() {
    connect("&queue=1MB&block=20s");
    for (int i = 0; i < 1000; i++) {
      log.start("" + i, "ballast", "x".repeat(1000)).detach();
    }
    assertThat(log.flush()).isTrue();
    assertThat(backend.spans())
        .hasSizeBetween(500, 700)
        .first()
        .satisfies(
            span -> {
              assertThat(span.getName()).isEqualTo("0");
              assertThat(Otlp.toMap(span.getAttributesList()))
                  .containsEntry("tlog.unfinished", true);
            });
  }

  @Test
  void countersCanBeSentAsMetrics() {
    connect("&stats");
    spans(3, "");
    Books.settled(log);
    assertThat(backend.metrics())
        .filteredOn(metric -> metric.getName().equals("tlog.otlp.emitted"))
        .first()
        .extracting(metric -> metric.getSum().getDataPoints(0).getAsInt())
        .isEqualTo(3L);
  }

  @Test
  void answerPastItsLimitIsNotRetried() {
    backend.answer(request -> new Reply(200, Status.Code.OK, 0, 1, "x".repeat(5 << 20)));
    connect("");
    spans(2, "");
    assertThat(Books.settled(log)).contains(entry("otlp.rejected", 2L), entry("otlp.retried", 0L));
  }
}
