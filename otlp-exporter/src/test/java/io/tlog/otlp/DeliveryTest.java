package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What a working backend gets, and how. */
@ParameterizedClass
@EnumSource(Protocol.class)
class DeliveryTest extends OneBackend {
  DeliveryTest(Protocol protocol) {
    super(protocol);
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
}
