package io.tlog.junit;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.Metric;
import io.tlog.Tlog;
import io.tlog.jdk.TlogHandler;
import io.tlog.testing.StandardError;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.logging.Handler;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Events;

/** Runs samples in an engine of their own, so that it can see what they leave behind. */
class CaptureLogsTest {
  private static final Logger LOG = Tlog.logger("shop.Cart");
  private static final Metric ORDERS = LOG.counter("orders", "Orders placed");
  private static final java.util.logging.Logger ROOT = java.util.logging.Logger.getLogger("");
  private static final java.util.logging.Logger JUL = java.util.logging.Logger.getLogger("shop");
  private static final Map<String, String> PARALLEL =
      Map.of(
          "junit.jupiter.execution.parallel.enabled", "true",
          "junit.jupiter.execution.parallel.mode.default", "concurrent",
          "junit.jupiter.execution.parallel.config.strategy", "fixed",
          "junit.jupiter.execution.parallel.config.fixed.parallelism", "4");

  private final List<Handler> handlers = List.of(ROOT.getHandlers());

  @BeforeEach
  void setLevels() {
    Tlog.setLevels("info");
    JUL.setLevel(java.util.logging.Level.CONFIG);
  }

  @AfterEach
  void restore() {
    Tlog.setLevels("");
    JUL.setLevel(null);
    List.of(ROOT.getHandlers()).forEach(ROOT::removeHandler);
    handlers.forEach(ROOT::addHandler);
  }

  private static Events run(Class<?> sample, Map<String, String> settings) {
    return EngineTestKit.engine("junit-jupiter")
        .configurationParameters(settings)
        .selectors(DiscoverySelectors.selectClass(sample))
        .execute()
        .testEvents();
  }

  private static void assertPasses(int tests, Events results) {
    assertThat(results.failed().map(event -> event.getRequiredPayload(TestExecutionResult.class)))
        .isEmpty();
    assertThat(results.succeeded().count()).isEqualTo(tests);
  }

  private static void assertUnchanged(List<Handler> handlers) {
    assertThat(LOG.enabled(Level.DEBUG)).isFalse();
    assertThat(LOG.enabled(Level.INFO)).isTrue();
    assertThat(ROOT.getHandlers()).containsExactlyElementsOf(handlers);
    assertThat(ROOT.getLevel()).isEqualTo(java.util.logging.Level.INFO);
    assertThat(JUL.getLevel()).isEqualTo(java.util.logging.Level.CONFIG);
  }

  @CaptureLogs
  static class EveryApi {
    static LoggedEvents kept;

    private final LoggedEvents events;

    EveryApi(LoggedEvents events) {
      this.events = events;
    }

    @BeforeEach
    void before() {
      LOG.info("before");
    }

    @Test
    void records(Logger own) {
      LOG.debug("unseen");
      own.info("own");
      JUL.info("jul");
      System.getLogger("shop.Pay").log(System.Logger.Level.WARNING, "system {0}", 1);
      LOG.run("checkout", span -> ORDERS.observe(2));
      CompletableFuture.runAsync(() -> LOG.info("elsewhere")).join();
    }

    @AfterEach
    void after() {
      LOG.info("after");
      kept = events;
    }
  }

  private static void assertEveryApiIsCapturedOnce() {
    List<Handler> before = List.of(ROOT.getHandlers());
    assertPasses(1, run(EveryApi.class, Map.of()));
    LOG.info("too late");
    assertThat(EveryApi.kept.messages())
        .containsExactly("before", "own", "jul", "system 1", "elsewhere", "after");
    assertThat(EveryApi.kept.spans()).extracting(LoggedSpan::name).containsExactly("checkout");
    assertThat(EveryApi.kept.single("orders").value()).hasValue(2);
    assertUnchanged(before);
  }

  @Test
  void capturesEveryApiForTheTimeOfTheTest() {
    assertEveryApiIsCapturedOnce();
  }

  @Test
  void installedHandlerDoublesNothingAndKeepsItsLevels() {
    TlogHandler.install();
    assertEveryApiIsCapturedOnce();
    List<Handler> before = List.of(ROOT.getHandlers());
    assertPasses(3, run(Debugging.class, Map.of()));
    assertUnchanged(before);
  }

  static class AddsHandler {
    @Test
    @CaptureLogs
    void records(LoggedEvents events) {
      JUL.info("first");
      ROOT.addHandler(new TlogHandler());
      JUL.info("second");
      assertThat(events.messages()).containsExactly("first", "second");
    }
  }

  @Test
  void handlerThatArrivesDuringTheTestDoublesNothing() {
    assertPasses(1, run(AddsHandler.class, Map.of()));
  }

  @CaptureLogs("shop=debug")
  abstract static class Annotated {
    static List<String> logDetails(LoggedEvents events) {
      LOG.debug("tlog");
      JUL.fine("jul");
      JUL.finest("finest");
      Tlog.logger("other").debug("other");
      return events.messages();
    }
  }

  static class Debugging extends Annotated {
    @Test
    void inherits(LoggedEvents events) {
      assertThat(logDetails(events)).containsExactly("tlog", "jul");
    }

    @Test
    @CaptureLogs("trace,shop=trace")
    void methodWins(LoggedEvents events) {
      assertThat(logDetails(events)).containsExactly("tlog", "jul", "finest", "other");
    }

    @Nested
    class Inner {
      @Test
      void followsTheOuterClass(LoggedEvents events) {
        assertThat(logDetails(events)).containsExactly("tlog", "jul");
      }
    }
  }

  @Test
  void nearestAnnotationGivesTheLevels() {
    assertPasses(3, run(Debugging.class, Map.of()));
    assertUnchanged(handlers);
  }

  static class Failing {
    @Test
    @CaptureLogs("shop=loud")
    void wrongRule() {}

    @Test
    @CaptureLogs("debug")
    void fails() {
      throw new AssertionError("on purpose");
    }
  }

  @Test
  void failuresLeaveNothingChanged() {
    assertThat(
            run(Failing.class, Map.of())
                .failed()
                .map(event -> event.getRequiredPayload(TestExecutionResult.class).toString()))
        .hasSize(2)
        .anyMatch(result -> result.contains("shop=loud"));
    assertUnchanged(handlers);
  }

  @Test
  void captureThatEndsFirstLeavesTheOthersLevels() {
    ProcessCapture first = ProcessCapture.open(new LoggedEvents(), "trace,shop=trace");
    LoggedEvents events = new LoggedEvents();
    ProcessCapture second = ProcessCapture.open(events, "shop=debug");
    first.close();
    List<String> messages = Annotated.logDetails(events);
    second.close();
    assertThat(messages).containsExactly("tlog", "jul");
    assertUnchanged(handlers);
  }

  static class Overlapping {
    private static final CountDownLatch BOTH = new CountDownLatch(2);

    @Test
    @CaptureLogs("debug")
    void one() throws InterruptedException {
      BOTH.countDown();
      assertThat(BOTH.await(60, SECONDS)).isTrue();
    }

    @Test
    @CaptureLogs("shop=trace")
    void other() throws InterruptedException {
      one();
    }
  }

  @Test
  void parallelTestsGetOneNotice() {
    try (StandardError err = new StandardError()) {
      assertPasses(2, run(Overlapping.class, PARALLEL));
      assertThat(err.notices()).singleElement().asString().contains("@Isolated", "Overlapping");
    }
    assertUnchanged(handlers);
  }

  @Isolated
  static class Alone extends Debugging {}

  @Test
  void isolatedTestsGetNone() {
    try (StandardError err = new StandardError()) {
      assertPasses(3, run(Alone.class, PARALLEL));
      assertThat(err.notices()).isEmpty();
    }
  }
}
