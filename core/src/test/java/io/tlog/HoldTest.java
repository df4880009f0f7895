package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tlog.jdk.TlogHandler;
import io.tlog.testing.Allocation;
import io.tlog.testing.Child;
import io.tlog.testing.MovableClock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HoldTest {
  private final Recorded events = new Recorded();
  private RootLogger log = holding("debug");

  private RootLogger holding(String rules) {
    return events.builder().level(Level.INFO).hold(rules).build();
  }

  private void use(String rules) {
    log.close();
    log = holding(rules);
  }

  @AfterEach
  void close() {
    log.close();
    Map<String, Long> counters = log.counters();
    assertThat(counters.get("hold.held"))
        .isEqualTo(
            counters.get("hold.released")
                + counters.get("hold.discarded")
                + counters.get("hold.overflowed"));
    assertThat(counters).containsEntry("dropped", 0L);
  }

  private List<String> logs() {
    return events.all().stream()
        .filter(event -> event.kind() == Event.Kind.LOG)
        .map(Event::message)
        .toList();
  }

  @Test
  void traceThatEndsWellLeavesNothing() {
    log.run(
        "request",
        span -> {
          log.debug("detail");
          span.warn("odd");
        });
    assertThat(logs()).containsExactly("odd");
    assertThat(log.counters()).containsEntry("hold.held", 1L).containsEntry("hold.discarded", 1L);
  }

  @Test
  void errorReleasesTheLogsAsTheyWereAndTheRestIsWrittenAtOnce() {
    try (Span span = log.start("request")) {
      span.run("child", child -> child.debug("first", "n", 1, "password", "hunter2"));
      log.at(Level.DEBUG).put("n", 2).log("second");
      log.trace("below the hold");
      log.info("plain");
      log.error("failed");
      log.debug("later");
      assertThat(logs()).containsExactly("plain", "first", "second", "failed", "later");
    }
    Event first = events.named("first");
    assertThat(first.fields()).containsEntry("tlog.held", true).containsEntry("n", 1L);
    assertThat(first.toString()).doesNotContain("hunter2");
    assertThat(first.spanId()).isEqualTo(events.named("child").spanId());
    assertThat(first.time().orElseThrow()).isBefore(events.named("plain").time().orElseThrow());
    assertThat(events.named("later").fields()).isEmpty();
  }

  @Test
  void failedSpanReleasesBeforeItsFinishEvenIfNotSampled() {
    for (Consumer<Span> failure :
        List.<Consumer<Span>>of(
            span -> span.finish(new IOException()), span -> span.fail("no").close())) {
      Span span =
          log.span("request")
              .parent(SpanContext.of(Id.random().toString(), "00f067aa0ba902b7", false))
              .start();
      span.debug("detail");
      failure.accept(span);
      assertThat(events.all().get(events.all().size() - 2).message()).isEqualTo("detail");
      assertThat(events.last().failed()).isTrue();
    }
  }

  @Test
  void childThatOutlivesItsRootCanStillRelease() {
    Span root = log.start("root");
    root.debug("in the root");
    Span child = root.spawn("child").detach();
    root.close();
    child.fail("late").close();
    assertThat(logs()).containsExactly("in the root");
  }

  @Test
  void levelIsOnOnlyWhereALogWouldBeWrittenOrHeld() {
    use("shop=debug,shop.noisy=off");
    Logger shop = log.named("shop.Cart");
    assertThat(shop.enabled(Level.DEBUG)).isFalse();
    shop.debug("outside a span");
    try (Span span = log.start("request")) {
      assertThat(
              List.of(
                  shop.enabled(Level.DEBUG),
                  shop.enabled(Level.TRACE),
                  log.enabled(Level.DEBUG),
                  log.named("shop.noisy").enabled(Level.DEBUG)))
          .containsExactly(true, false, false, false);
    }
    assertThat(log.counters()).containsEntry("hold.held", 0L);
  }

  @Test
  void hangingRootIsReleasedWithNoFurtherEvent() {
    use("debug,slow:50ms");
    try (Span span = log.start("hangs")) {
      span.debug("waiting for the lock");
      await().until(() -> logs().contains("waiting for the lock"));
    }
  }

  @Test
  void slowRootIsReleasedAtItsFinishAndASlowChildOfAQuickRootIsNot() {
    log.close();
    MovableClock clock = new MovableClock("2026-01-01T00:00:00Z", "UTC");
    log = events.builder().clock(clock).level(Level.INFO).hold("debug,slow:1h").build();
    for (int minutes : List.of(59, 60)) {
      log.run(
          "request",
          span -> {
            span.debug("took " + minutes);
            clock.advance(Duration.ofMinutes(minutes));
          });
    }
    Span background = log.call("quick", span -> span.spawn("background").detach());
    background.debug("in the background");
    clock.advance(Duration.ofHours(2));
    background.close();
    assertThat(logs()).containsExactly("took 60");
  }

  @Test
  void fullTraceKeepsItsNewestLogsAndSaysHowManyAreMissing() {
    use("debug,trace:2KB");
    log.run(
        "request",
        span -> {
          IntStream.range(0, 100).forEach(i -> span.debug("step " + i));
          span.debug("larger than the limit", "ballast", "x".repeat(4000));
          span.error("failed");
        });
    int kept = logs().size() - 2;
    assertThat(kept).isBetween(20, 30);
    assertThat(logs().subList(1, 1 + kept))
        .isEqualTo(IntStream.range(100 - kept, 100).mapToObj(i -> "step " + i).toList());
    assertThat(events.named(logs().get(0)).fields()).isEqualTo(Map.of("tlog.missing", 101L - kept));
  }

  @Test
  void fullHoldDropsTheOldestTracesLogsFirst() {
    use("debug,total:1MB");
    List<Span> open =
        IntStream.range(0, 40)
            .mapToObj(i -> log.span("request").newTrace().start().detach())
            .toList();
    open.forEach(
        span ->
            IntStream.range(0, 50).forEach(i -> span.debug("step", "ballast", "x".repeat(1000))));
    open.get(0).fail("oldest").close();
    assertThat(logs()).singleElement().asString().startsWith("50 held logs");
    open.get(39).fail("newest").close();
    assertThat(logs()).hasSize(51);
  }

  @Test
  void destinationsOwnLevelStillApplies(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("info.tlog");
    log.close();
    log =
        events
            .builder()
            .output(file + "?level=info&only=logs")
            .level(Level.INFO)
            .hold("debug")
            .build();
    log.run(
        "request",
        span -> {
          span.debug("detail");
          span.error("failed");
        });
    assertThat(EventReader.readAll(file)).extracting(Event::message).containsExactly("failed");
    assertThat(logs()).containsExactly("detail", "failed");
  }

  @Test
  void sinkThatLogsAnErrorDuringAReleaseDoesNotLoopOrWait() {
    log.close();
    Sink complaining =
        (bytes, offset, length) -> {
          if (Event.parse(bytes, offset, length).level() == Level.DEBUG) {
            log.error("from the sink");
          }
        };
    log = events.builder().sink(complaining).level(Level.INFO).hold("debug").build();
    log.run(
        "request",
        span -> {
          span.debug("one");
          span.debug("two");
          span.error("failed");
        });
    assertThat(logs()).containsExactly("one", "from the sink", "two", "from the sink", "failed");
  }

  @Test
  void holdingAndDiscardingAllocatesNothingBeyondTheSpan() {
    log.close();
    log = Tlog.builder().output("discard").level(Level.INFO).hold("debug").build();
    long spanAlone = Allocation.perCall(() -> log.start("request").close(), 200);
    assertThat(
            Allocation.perCall(
                () -> {
                  try (Span span = log.start("request")) {
                    for (int i = 0; i < 10; i++) {
                      log.at(Level.DEBUG).put("i", i).log("step");
                    }
                  }
                },
                spanAlone))
        .isLessThanOrEqualTo(spanAlone);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "slow:2s | names no level",
        "debug,slow:2 | not a duration",
        "debug,size:1MB | slow, trace, total",
        "loud | the rule",
        "debug,total:1B | not between",
        "debug,slow:1s,slow:2s | set already"
      })
  void mistakeIsNamed(String rules, String cause) {
    assertThatThrownBy(() -> Tlog.builder().hold(rules))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void variableCoversTheJdksLoggersAndReleaseHeldIsACall() throws Exception {
    String console =
        Child.of(Program.class)
            .env("TLOG_LEVEL", "info")
            .env("TLOG_HOLD", "shop=debug")
            .run()
            .err();
    assertThat(console)
        .containsPattern("DBG .*jul 1 .*tlog.held=true")
        .containsPattern("DBG .*system 1 .*tlog.held=true")
        .doesNotContain("jul 0", "system 0", "jul 2", "elsewhere", "tlog:");
  }

  static final class Program {
    public static void main(String[] arguments) {
      TlogHandler.install();
      for (int i = 0; i < 3; i++) {
        try (Span span = Tlog.start("request")) {
          java.util.logging.Logger.getLogger("shop.Old").fine("jul " + i);
          java.util.logging.Logger.getLogger("other").fine("elsewhere");
          new io.tlog.jdk.TlogLoggerFinder()
              .getLogger("shop.New", Object.class.getModule())
              .log(System.Logger.Level.DEBUG, "system " + i);
          if (i == 2) {
            Tlog.setHold("");
          }
          if (i > 0) {
            Tlog.releaseHeld();
          }
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void openTraceKeepsItsLogsWhileManyOthersFailAndEnd(boolean byErrorLog) {
    List<String> released = new ArrayList<>();
    try (RootLogger few =
            Tlog.builder()
                .level(Level.INFO)
                .hold("debug")
                .sink(
                    (bytes, offset, length) ->
                        released.add(Event.parse(bytes, offset, length).message()))
                .build();
        Span open = few.start("long")) {
      open.debug("early");
      for (int i = 0; i < 25_000; i++) {
        Span request = few.span("request").newTrace().start();
        if (byErrorLog) {
          request.error("failed");
          request.close();
        } else {
          request.finish("err", "failed");
        }
      }
      open.error("at last");
      assertThat(released).endsWith("early", "at last");
    }
  }
}
