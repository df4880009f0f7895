package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.sdk.trace.samplers.SamplingDecision;
import io.tlog.Event;
import io.tlog.Level;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.junit.LoggedEvents;
import io.tlog.testing.Backend;
import io.tlog.testing.MovableClock;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeepTest {
  private Backend backend;

  @BeforeEach
  void start() throws IOException {
    backend = new Backend(Protocol.GRPC);
  }

  @AfterEach
  void stop() {
    backend.close();
  }

  private List<String> bodies() {
    return backend.logs().stream().map(record -> record.getBody().getStringValue()).toList();
  }

  @Test
  void keepsFailedAndSlowTracesWholeAndLeavesOtherSinksAlone() {
    LoggedEvents events = new LoggedEvents();
    MovableClock clock = new MovableClock("2026-01-01T00:00:00Z", "UTC");
    try (RootLogger log =
        Tlog.builder()
            .clock(clock)
            .sink(events)
            .output(backend.destination() + "&keep=errors;slow:300ms")
            .build()) {
      log.run(
          "dull",
          span -> {
            span.info("dull");
            span.spawn("dull child").close();
          });
      log.run(
          "failed",
          span -> {
            span.info("failed");
            span.spawn("early").close();
            span.spawn("bad").finish(new IOException());
          });
      log.run("slow", span -> clock.advance(Duration.ofMillis(300)));
      log.info("outside");
      assertThat(Books.settled(log)).containsEntry("otlp.sampled_out", 3L);
    }
    assertThat(backend.spans())
        .extracting(span -> span.getName())
        .containsExactly("early", "bad", "failed", "slow");
    assertThat(bodies()).containsExactly("failed", "outside");
    assertThat(events.of(Event.Kind.SPAN_FINISH)).hasSize(6);
  }

  @Test
  void errorLogsAlwaysGo() {
    try (RootLogger log = Tlog.builder().output(backend.destination() + "&keep=ratio:0").build()) {
      log.run(
          "span",
          span -> {
            span.warn("warning");
            span.error("error");
          });
    }
    assertThat(backend.spans()).isEmpty();
    assertThat(bodies()).containsExactly("error");
  }

  @Test
  void ratioAgreesWithOpenTelemetrysSampler() {
    var sampler = io.opentelemetry.sdk.trace.samplers.Sampler.traceIdRatioBased(0.25);
    List<String> expected = new ArrayList<>();
    try (RootLogger log =
        Tlog.builder().output(backend.destination() + "&keep=ratio:0.25").build()) {
      for (int i = 0; i < 400; i++) {
        String trace = log.call("span", Span::traceId);
        if (sampler
                .shouldSample(
                    io.opentelemetry.context.Context.root(),
                    trace,
                    "",
                    io.opentelemetry.api.trace.SpanKind.INTERNAL,
                    Attributes.empty(),
                    List.of())
                .getDecision()
            != SamplingDecision.DROP) {
          expected.add(trace);
        }
      }
    }
    assertThat(backend.spans())
        .isNotEmpty()
        .extracting(span -> Otlp.hex(span.getTraceId()))
        .isEqualTo(expected);
  }

  @Test
  void sendsRatherThanDropsWhenMemoryRunsOut() {
    try (RootLogger log =
        Tlog.builder().output(backend.destination() + "&keep=errors&queue=1MB&block=20s").build()) {
      log.run(
          "big",
          span ->
              IntStream.range(0, 2000).forEach(i -> span.info("m", "ballast", "x".repeat(1000))));
    }
    assertThat(backend.logs()).hasSize(2000);
    assertThat(backend.spans()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"true, &keep=errors", "true, ''", "false, &keep=errors"})
  void failedTraceArrivesWholeWithItsHeldLogs(boolean tracesOnly, String keep) {
    if (tracesOnly) {
      backend.tracesOnly();
    }
    List<String> expected = new ArrayList<>(List.of("in a span that has left"));
    IntStream.range(0, 300).forEach(i -> expected.add("step " + i));
    expected.add("failed");
    try (RootLogger log =
        Tlog.builder()
            .output(backend.destination() + keep)
            .level(Level.INFO)
            .hold("debug")
            .build()) {
      log.run("dull", span -> span.debug("dull"));
      log.run(
          "request",
          span -> {
            span.run("child", child -> child.debug(expected.get(0)));
            expected.subList(1, 301).forEach(span::debug);
            span.error("failed");
          });
      assertThat(Books.settled(log)).containsEntry("otlp.dropped", 0L);
    }
    assertThat(backend.spans()).hasSize(keep.isEmpty() ? 3 : 2);
    assertThat(
            tracesOnly
                ? Otlp.named(backend.spans(), "request").getEventsList().stream()
                    .map(event -> event.getName())
                    .toList()
                : bodies())
        .isEqualTo(expected);
  }
}
