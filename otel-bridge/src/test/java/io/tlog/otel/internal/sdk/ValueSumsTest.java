package io.tlog.otel.internal.sdk;

import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.internal.support.MetricTotals;
import io.tlog.internal.wire.EventView;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValueSumsTest {
  private static final String PARENT = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "NONE | {}",
        "IN_SAMPLED_SPANS | {sampled=0af7}",
        "ALL | {outside=0000, sampled=0af7, unsampled=0af7}"
      })
  void filterDecidesWhichValuesAreExemplars(MetricTotals.Exemplars filter, String expected) {
    ValueSums sums =
        new ValueSums(AggregationTemporalitySelector.alwaysCumulative(), false, filter);
    try (RootLogger log =
        Tlog.builder()
            .sink(
                (event, offset, length) -> {
                  if (EventView.kindOf(event, offset) == EventView.METRIC) {
                    sums.add(event, offset);
                  }
                })
            .build()) {
      log.counter("outside", "").observe(1);
      Map.of("sampled", "01", "unsampled", "00")
          .forEach(
              (name, flags) -> {
                try (Span span =
                    log.span(name)
                        .continueFrom(Map.of("traceparent", PARENT + flags)::get)
                        .start()) {
                  log.counter(name, "").observe(1);
                }
              });
    }
    Map<String, String> traces = new TreeMap<>();
    for (var metric : sums.collect()) {
      for (var exemplar : metric.getData().getPoints().iterator().next().getExemplars()) {
        traces.put(metric.getName(), exemplar.getSpanContext().getTraceId().substring(0, 4));
      }
    }
    assertThat(traces).hasToString(expected);
  }
}
