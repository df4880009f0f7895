package io.tlog.internal.metric;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.RecordSink;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValueTotalsTest {
  private static final String PARENT = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "NONE | {}",
        "IN_SAMPLED_SPANS | {sampled=true}",
        "ALL | {outside=false, sampled=true, unsampled=false}"
      })
  void filterDecidesWhichValuesAreExemplarsAndOnlySampledOnesLinkToATrace(
      MetricTotals.Exemplars filter, String expected) {
    List<EventView> values = new ArrayList<>();
    RecordSink keep = event -> values.add(event.detach());
    try (RootLogger log = Tlog.builder().sink(keep).build()) {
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
    ValueTotals totals =
        new ValueTotals(new MetricTotals.Preferences(false, false, false, filter), values.get(0));
    values.stream().filter(event -> event.kind() == EventView.METRIC).forEach(totals::add);
    Map<String, Boolean> linked = new TreeMap<>();
    totals.collectChanged(
        point -> {
          for (int exemplar : Cbor.elements(point.bytes(), point.at(Key.POINT, "exemplars"))) {
            linked.put(
                point.text(Key.MESSAGE),
                Cbor.member(point.bytes(), exemplar, "trace") != Cbor.ABSENT);
          }
        });
    assertThat(linked).hasToString(expected);
  }
}
