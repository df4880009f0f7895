package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.tlog.testing.Allocation;
import io.tlog.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MetricTest {
  @TempDir Path folder;

  @Test
  void eachDestinationGetsValuesOrPoints() throws IOException {
    Recorded events = new Recorded();
    try (RootLogger log =
        events
            .builder()
            .output(folder + "/values.tlog," + folder + "/points.tlog?metrics=points")
            .build()) {
      Metric orders = log.counter("orders", "Orders placed");
      orders.observe(1, "region", "eu");
      orders.observe(2, "region", "eu");
      log.flush();
      log.flush();
      orders.with("region", "eu").observe(4);
    }
    assertThat(List.of(events.all(), EventReader.readAll(folder.resolve("values.tlog"))))
        .allSatisfy(
            values ->
                assertThat(values)
                    .extracting(event -> event.value().orElseThrow())
                    .containsExactly(1.0, 2.0, 4.0));
    assertThat(EventReader.readAll(folder.resolve("points.tlog")))
        .extracting(event -> event.value().orElseThrow(), Event::fields)
        .containsExactly(tuple(3.0, Map.of("region", "eu")), tuple(7.0, Map.of("region", "eu")));
  }

  @Test
  void destinationOfValuesGetsWatchedOnesAsPoints() {
    Recorded events = new Recorded();
    try (RootLogger log = events.builder().build();
        Metric.Watch watch = log.gauge("depth", "").watch(() -> 7)) {
      log.flush();
    }
    assertThat(events.all())
        .extracting(Event::message, event -> event.value().orElseThrow())
        .containsExactly(tuple("depth", 7.0));
  }

  @Test
  void secretsAreHiddenInPoints() throws IOException {
    try (RootLogger log = Tlog.builder().output(folder + "/a.json?metrics=points").build()) {
      log.counter("logins", "").observe(1, "password", "hunter2");
    }
    assertThat(Files.readString(folder.resolve("a.json")))
        .contains("<hidden>")
        .doesNotContain("hunter2");
  }

  @Test
  void boundMetricsAllocateNothingAndUnboundOnesOnlyTheirArguments() {
    try (RootLogger log = Tlog.builder().output("discard?metrics=points").build()) {
      Metric counter = log.counter("counter", "");
      Metric bound = counter.with("method", "GET");
      Metric summary = log.summary("summary", "").with("method", "GET");
      assertThat(
              Allocation.perCall(
                  () -> {
                    bound.observe(1);
                    summary.observe(7);
                  },
                  0))
          .isZero();
      assertThat(Allocation.perCall(() -> counter.observe(1, "method", "GET"), 24))
          .isLessThanOrEqualTo(24);
    }
  }

  @Test
  void mistakesInSettingUpThrow() {
    Logger log = Tlog.builder().output("discard").build();
    assertThatThrownBy(() -> log.summary("s", "").buckets(2, 1))
        .hasMessageContaining("rising order");
    assertThatThrownBy(() -> log.counter("c", "").buckets(1))
        .hasMessageContaining("only a summary");
    assertThatThrownBy(() -> log.summary("s", "").watch(() -> 1))
        .hasMessageContaining("cannot be watched");
  }

  static final class Hot {
    public static void main(String[] arguments) throws InterruptedException {
      IntStream.range(0, 1_000_000).forEach(i -> Tlog.counter("hot", "").observe(1));
      if (arguments.length > 0) {
        new CountDownLatch(1).await();
      }
    }
  }

  @Test
  void consoleGetsOneLineForAHotCounterAtTheExit() throws Exception {
    assertThat(Child.of(Hot.class).run().err()).hasLineCount(1).contains("hot", "1000000");
  }

  @Test
  void consoleGetsPointsAtEachInterval() throws Exception {
    try (Child child = Child.of(Hot.class, "wait").env("OTEL_METRIC_EXPORT_INTERVAL", 50).start()) {
      assertThat(child.awaitOutput("(?s)1000000.*1000000").group()).contains("hot");
    }
  }
}
