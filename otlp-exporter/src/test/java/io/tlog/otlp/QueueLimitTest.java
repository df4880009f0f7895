package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.testing.Allocation;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What happens when the queue reaches its limit. */
@ParameterizedClass
@EnumSource(Protocol.class)
class QueueLimitTest extends OneBackend {
  QueueLimitTest(Protocol protocol) {
    super(protocol);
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
}
