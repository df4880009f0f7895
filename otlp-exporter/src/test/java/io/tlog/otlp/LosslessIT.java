package io.tlog.otlp;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.logs.LogLimits;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentSelector;
import io.opentelemetry.sdk.metrics.View;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import io.opentelemetry.sdk.trace.SpanLimits;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Sink;
import io.tlog.Tlog;
import io.tlog.internal.seam.StandaloneSinks;
import io.tlog.otel.TlogLogRecordProcessor;
import io.tlog.otel.TlogMetricExporter;
import io.tlog.otel.TlogSpanProcessor;
import io.tlog.testing.Backend;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.RandomTelemetry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The SDK's data through the official exporter, and through a file and ours, is the same. */
class LosslessIT {
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
  void bothWaysAreEqualFieldForField(long seed, @TempDir Path folder) throws IOException {
    Path file = folder.resolve("a.tlog");
    try (Backend expected = new Backend(Protocol.HTTP);
        Backend actual = new Backend(seed % 2 == 0 ? Protocol.HTTP : Protocol.GRPC)) {
      try (RootLogger log = Tlog.builder().output(file.toString()).build()) {
        record(seed, expected, log);
      }
      try (Sink sink = StandaloneSinks.open(actual.destination())) {
        for (Event event : EventReader.readAll(file)) {
          event.writeTo(sink);
        }
      }
      assertSame(actual.resourceSpans(), expected.resourceSpans());
      assertSame(actual.resourceLogs(), expected.resourceLogs());
      assertSame(actual.resourceMetrics(), expected.resourceMetrics());
    }
  }

  private static void assertSame(List<? extends Message> actual, List<? extends Message> expected) {
    List<String> ours = Otlp.flatten(actual);
    List<String> theirs = Otlp.flatten(expected);
    assertThat(ours).hasSizeGreaterThan(50).hasSameSizeAs(theirs);
    for (int i = 0; i < ours.size(); i++) {
      assertThat(ours.get(i)).isEqualTo(theirs.get(i));
    }
  }

  private static void record(long seed, Backend backend, Logger log) {
    RandomTelemetry random = new RandomTelemetry(seed);
    OfficialSdk official = new OfficialSdk(backend, random.resource());
    official
        .traces
        .addSpanProcessor(TlogSpanProcessor.create(log))
        .setSpanLimits(
            SpanLimits.builder()
                .setMaxNumberOfAttributes(4)
                .setMaxNumberOfEvents(3)
                .setMaxNumberOfLinks(3)
                .setMaxNumberOfAttributesPerEvent(2)
                .setMaxNumberOfAttributesPerLink(2)
                .build());
    official
        .logs
        .addLogRecordProcessor(TlogLogRecordProcessor.create(log))
        .setLogLimits(() -> LogLimits.builder().setMaxNumberOfAttributes(3).build());
    InMemoryMetricReader reader =
        seed % 2 == 0 ? InMemoryMetricReader.create() : InMemoryMetricReader.createDelta();
    official
        .metrics
        .registerMetricReader(reader)
        .registerView(
            InstrumentSelector.builder().setName("exponential").build(),
            View.builder().setAggregation(Aggregation.base2ExponentialBucketHistogram()).build());
    try (OpenTelemetrySdk sdk = official.build()) {
      for (int i = 0; i < 200; i++) {
        random.span(sdk);
        random.log(sdk);
        random.metric(sdk);
      }
      Collection<MetricData> metrics = reader.collectAllMetrics();
      assertThat(official.metricExporter.export(metrics).join(30, SECONDS).isSuccess()).isTrue();
      assertThat(TlogMetricExporter.create(log).export(metrics).isSuccess()).isTrue();
    }
  }
}
