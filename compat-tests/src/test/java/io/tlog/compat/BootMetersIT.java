package io.tlog.compat;

import static io.tlog.compat.BootApplications.get;
import static io.tlog.compat.BootApplications.notices;
import static io.tlog.compat.BootApplications.urlOf;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.opentelemetry.proto.metrics.v1.HistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Micrometer's meters through tlog, with Micrometer's own OTLP registry as the oracle. */
class BootMetersIT {
  private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";

  @TempDir Path folder;

  /** Returns the last metrics that a run of the application sends, by their names. */
  private Map<String, Metric> sent(String name, boolean byMicrometer) throws Exception {
    try (Backend backend = new Backend(Protocol.HTTP);
        Child probe =
            BootApplications.in(
                    folder,
                    name,
                    "--tlog.output=stdout," + backend.destination(),
                    "--management.otlp.metrics.export.enabled=" + byMicrometer,
                    "--management.otlp.metrics.export.step=1h",
                    "--management.otlp.metrics.export.url=" + backend.url() + "/v1/metrics")
                .start()) {
      get(urlOf(probe) + "/talk/a", "traceparent", "00-" + TRACE + "-00f067aa0ba902b7-01");
      await()
          .until(
              () ->
                  get(urlOf(probe) + "/actuator/metrics/http.server.requests").statusCode() == 200);
      probe.terminate();
      assertThat(probe.out()).as("the console is spared").doesNotContain("jvm.memory");
      assertThat(notices(probe)).isEmpty();
      assertThat(backend.resourceMetrics())
          .flatExtracting(ResourceMetrics::getScopeMetricsList)
          .allMatch(
              scope -> scope.getScope().getName().equals(byMicrometer ? "" : "io.micrometer"));
      if (!byMicrometer) {
        assertThat(
                Otlp.resources(
                    backend.resourceSpans(), backend.resourceLogs(), backend.resourceMetrics()))
            .hasSize(1);
      }
      return backend.metrics().stream()
          .collect(
              toMap(
                  Metric::getName,
                  metric -> metric,
                  (first, last) -> first.toBuilder().mergeFrom(last).build(),
                  TreeMap::new));
    }
  }

  private static List<String> figures(Map<String, Metric> metrics) {
    return Otlp.flatten(
            metrics.values().stream()
                .filter(metric -> metric.getName().startsWith("probe."))
                .toList())
        .stream()
        .map(text -> text.replaceAll("(start_)?time_unix_nano=\\d+ ", ""))
        // Older registries leave out a histogram's only bucket, which repeats its count.
        .map(text -> text.replaceAll("bucket_counts=\\[\\d+] ", ""))
        .distinct()
        .toList();
  }

  /**
   * Some of the JVM's meters come only with a garbage collection, and a gauge may have no value.
   */
  private static List<String> kinds(Map<String, Metric> metrics) {
    return metrics.values().stream()
        .filter(metric -> !metric.getName().matches("jvm\\.gc\\.(pause|concurrent).*"))
        .filter(
            metric ->
                !metric.hasGauge()
                    || metric.getGauge().getDataPointsList().stream()
                        .anyMatch(point -> !Double.isNaN(point.getAsDouble())))
        .map(metric -> metric.getName() + " " + metric.getUnit() + " " + metric.getDataCase())
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"probe-3", "probe-4"})
  void sendsWhatMicrometersRegistrySends(String name) throws Exception {
    Map<String, Metric> theirs = sent(name, true);
    Map<String, Metric> ours = sent(name, false);

    assertThat(figures(ours))
        .hasSizeGreaterThan(12)
        .containsExactlyInAnyOrderElementsOf(figures(theirs));
    assertThat(kinds(ours)).hasSizeGreaterThan(50).containsExactlyElementsOf(kinds(theirs));
    assertThat(ours.get("http.server.requests").getHistogram().getDataPointsList())
        .filteredOn(point -> Otlp.toMap(point.getAttributesList()).containsValue("/talk/{logger}"))
        .flatExtracting(HistogramDataPoint::getExemplarsList)
        .extracting(exemplar -> Otlp.hex(exemplar.getTraceId()))
        .containsExactly(TRACE);
  }

  @ParameterizedTest
  @CsvSource({"probe-3, true", "probe-4, true", "probe-4, false"})
  void feedsPrometheusAndFilesOfPointsUnlessSwitchedOff(String name, boolean on) throws Exception {
    String prometheus = "127.0.0.1:" + Project.freePort();
    try (Child probe =
        BootApplications.in(
                folder,
                name,
                "--management.tlog.metrics.export.enabled=" + on,
                "--tlog.output=stdout,points.tlog?metrics=points,values.tlog,prometheus://"
                    + prometheus)
            .start()) {
      assertThat(
              Programs.getJson(urlOf(probe) + "/actuator/metrics/probe.timer")
                  .get("baseUnit")
                  .asText())
          .isEqualTo("seconds");
      assertThat(
              get(urlOf(probe) + "/actuator/metrics/probe.timer.percentiles.percentile")
                  .statusCode())
          .isEqualTo(200);
      String page = get("http://" + prometheus + "/metrics").body();
      probe.terminate();

      assertThat(
              List.of(
                  "probe_counter_cups_total\\{.*} 2.5",
                  "probe_timer_milliseconds_count\\{.*} 5",
                  "probe_timer_percentiles_milliseconds\\{.*quantile=\"0.99\"",
                  "probe_timer_objectives_milliseconds_bucket\\{.*le=\"10.0\"} 2"))
          .allMatch(line -> Pattern.compile(line).matcher(page).find() == on);
      assertThat(
              EventReader.readAll(folder.resolve("points.tlog")).stream()
                  .anyMatch(event -> event.message().equals("probe.gauge")))
          .isEqualTo(on);
      assertThat(EventReader.readAll(folder.resolve("values.tlog")))
          .noneMatch(event -> event.kind() == Event.Kind.METRIC);
      assertThat(notices(probe)).isEmpty();
    }
  }
}
