package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.tlog.testing.Allocation;
import io.tlog.testing.MovableClock;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpanTest {
  private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
  private static final String PARENT = "00f067aa0ba902b7";
  private final Recorded events = new Recorded();
  private final RootLogger log = events.builder().build();

  @AfterEach
  void leavesNothingCurrent() {
    log.info("last");
    assertThat(events.last().spanId()).isEmpty();
  }

  @Test
  void startAndFinishAreEvents() {
    MovableClock clock = new MovableClock("2026-01-01T00:00:00Z", "UTC");
    Logger timed =
        events.builder().clock(clock).idSource(() -> new Id(1, 2)).spanMetrics(true).build();
    try (Span span = timed.start("checkout", "cart", 7)) {
      assertThat(span.traceId()).isEqualTo("00000000000000010000000000000002");
      clock.advance(Duration.ofMillis(5));
      span.set("total", 3).finish("err", null);
    }
    assertThat(events.all())
        .extracting(Event::kind)
        .containsExactly(Event.Kind.SPAN_START, Event.Kind.SPAN_FINISH, Event.Kind.METRIC);
    Event finish = events.all().get(1);
    assertThat(finish.elapsed()).contains(Duration.ofMillis(5));
    assertThat(finish.fields()).containsEntry("total", 3L);
    assertThat(finish.failed()).isFalse();
    assertThat(events.named("tlog_span_duration_ms").value()).hasValue(5);
  }

  @Test
  void logsAndChildrenJoinAndInherit() {
    try (Span parent = log.start("parent").inherit("tenant", "t");
        Span child = log.start("child")) {
      log.info("inside");
      assertThat(events.named("child").parentSpanId()).isEqualTo(parent.spanId());
      assertThat(events.last().spanId()).isEqualTo(child.spanId());
      assertThat(events.last().traceId()).isEqualTo(parent.traceId());
      assertThat(events.last().fields())
          .isEqualTo(events.named("child").fields())
          .containsEntry("tenant", "t");
    }
  }

  @Test
  void callRecordsWhatItThrows() {
    assertThatThrownBy(
            () ->
                log.run(
                    "work",
                    span -> {
                      throw new IOException("no");
                    }))
        .isInstanceOf(IOException.class);
    assertThat(events.last().failed()).isTrue();
    assertThat(log.<Integer, RuntimeException>call("work", span -> 4)).isEqualTo(4);
  }

  @Test
  void closingTwiceOrOutOfOrderOrElsewhereLeavesNoTrace() {
    Span outer = log.start("outer");
    Span inner = log.start("inner");
    outer.close();
    outer.close();
    log.info("still inner");
    assertThat(events.last().spanId()).isEqualTo(inner.spanId());
    CompletableFuture.runAsync(inner::close).join();
    assertThat(events.all()).filteredOn(event -> event.kind() == Event.Kind.SPAN_FINISH).hasSize(2);
  }

  @Test
  void detachedSpanIsCurrentOnlyWhileAttached() {
    Span span = log.start("async").detach();
    try (Span.Scope scope = span.attach()) {
      log.info("attached");
    }
    assertThat(events.last().spanId()).isEqualTo(span.spanId());
  }

  @Test
  void spanStartedDetachedIsAChildAndLeavesItsParentCurrent() {
    try (Span outer = log.start("outer");
        Span async = log.span("async").startDetached()) {
      assertThat(events.last().parentSpanId()).isEqualTo(outer.spanId());
      log.info("beside");
      assertThat(events.last().spanId()).isEqualTo(outer.spanId());
      assertThat(log.v("off").span("unseen").startDetached().or(async)).isSameAs(async);
    }
  }

  @Test
  void scopesClosedOutOfOrderOrElsewhereAreNeverCurrentAgain() {
    Span span = log.start("async").detach();
    Span.Scope outer = span.attach();
    Span.Scope inner = span.attach();
    outer.close();
    inner.close();
    assertThat(Tlog.currentSpan().spanId()).isEqualTo("0".repeat(16));
    CompletableFuture.runAsync(span.attach()::close).join();
  }

  @Test
  void timesInATraceStayInOrderWhenTheClockIsSetBack() {
    MovableClock clock = new MovableClock("2026-01-01T12:00:00Z", "UTC");
    Logger timed = events.builder().clock(clock).build();
    try (Span parent = timed.start("parent")) {
      clock.advance(Duration.ofSeconds(1));
      timed.info("before");
      clock.advance(Duration.ofHours(-1));
      timed.run("child", child -> timed.info("after"));
    }
    assertThat(events.all()).extracting(event -> event.time().orElseThrow()).hasSize(6).isSorted();
    timed.start("next trace").close();
    assertThat(events.named("next trace").time()).contains(clock.instant());
  }

  @Test
  void wrappedTasksIgnoreSpansLeftOnThePool() throws Exception {
    ExecutorService thread = Executors.newSingleThreadExecutor();
    Logger quiet = Tlog.builder().output("discard").build();
    try {
      thread.submit(() -> quiet.start("left open")).get();
      ExecutorService wrapped = Tlog.wrap(thread);
      Set<String> traces = new HashSet<>();
      long before = Allocation.liveBytes();
      for (int i = 0; i < 10_000; i++) {
        traces.add(
            wrapped
                .submit(
                    () -> quiet.start("also left open").set("ballast", new byte[4096]).traceId())
                .get());
      }
      assertThat(traces).hasSize(10_000);
      assertThat(Allocation.liveBytes() - before).isLessThan(8 << 20);
    } finally {
      thread.shutdown();
    }
  }

  @Test
  void childrenInFuturesHaveTheRightParent() {
    try (Span parent = log.start("parent")) {
      CompletableFuture.runAsync(
              () -> log.start("executor").close(), Tlog.wrap((Executor) ForkJoinPool.commonPool()))
          .join();
      CompletableFuture.supplyAsync(Tlog.wrapSupplier(() -> log.call("supplier", span -> 1)))
          .thenApplyAsync(Tlog.wrapFunction(n -> log.call("function", span -> n)))
          .join();
      CompletableFuture.runAsync(() -> parent.spawn("spawned").close()).join();
      assertThat(List.of("executor", "supplier", "function", "spawned"))
          .extracting(name -> events.named(name).parentSpanId())
          .containsOnly(parent.spanId());
    }
  }

  @Test
  void continuesAndPassesOnW3cHeaders() {
    Map<String, String> sent = new HashMap<>();
    try (Span span =
        log.span("s")
            .continueFrom(
                Map.of(
                        "traceparent",
                        "00-" + TRACE + "-" + PARENT + "-00",
                        "tracestate",
                        "a=1, b=2")
                    ::get)
            .start()) {
      span.inject(sent::put);
      assertThat(sent)
          .containsOnly(
              entry("traceparent", "00-" + TRACE + "-" + span.spanId() + "-00"),
              entry("tracestate", "a=1,b=2"));
      assertThat(events.last().parentSpanId()).isEqualTo(PARENT);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"Traceid", "X-Traceid"})
  void acceptsGoHeaders(String name) {
    assertThat(SpanContext.extract(Map.of(name, TRACE)::get).orElseThrow().traceId())
        .isEqualTo(TRACE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "junk",
        "ff-" + TRACE + "-" + PARENT + "-01",
        "00-" + TRACE + "-0000000000000000-01",
        "00-" + TRACE + "-" + PARENT + "-01-more"
      })
  void badHeaderStartsNewTrace(String header) {
    log.span("s").continueFrom(Map.of("traceparent", header)::get).start().close();
    assertThat(events.named("s").parentSpanId()).isEmpty();
    assertThat(events.named("s").traceId()).hasSize(32).isNotEqualTo(TRACE);
  }
}
