package io.tlog.prometheus.internal;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.SpanContext;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.api.SpanContexts;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.sdk.SdkData;
import java.util.List;
import java.util.stream.IntStream;

/** One series at one moment. */
record Point(
    String scope,
    String name,
    String help,
    String unit,
    Kind kind,
    Attributes attributes,
    Figures figures) {

  enum Kind {
    COUNTER,
    GAUGE,
    HISTOGRAM,
    SUMMARY
  }

  /**
   * Times are nanoseconds since the epoch. The value of a histogram or a summary is its sum, and
   * its counts add up to its count.
   *
   * @param quantiles each a quantile and its value
   */
  record Figures(
      long start,
      double value,
      List<Double> bounds,
      List<Long> counts,
      List<List<Double>> quantiles,
      List<Example> examples) {}

  /** A value that is served as an exemplar. */
  record Example(long time, double value, SpanContext span) {}

  /** Reads a cumulative point of the pipeline's totals. */
  static Point of(EventView event, SdkData data) {
    byte[] b = event.bytes();
    Kind kind =
        event.has(Key.VALUE)
            ? (event.at(Key.DESCRIPTOR, "monotonic") == Cbor.ABSENT ? Kind.GAUGE : Kind.COUNTER)
            : (event.at(Key.POINT, "quantiles") == Cbor.ABSENT ? Kind.HISTOGRAM : Kind.SUMMARY);
    int value = event.has(Key.VALUE) ? event.at(Key.VALUE) : event.at(Key.POINT, "sum");
    List<Long> counts = elements(event, "counts").mapToObj(at -> Cbor.integer(b, at, 0)).toList();
    return new Point(
        OtelHost.scopeName(event),
        event.text(Key.MESSAGE),
        Cbor.text(b, event.at(Key.DESCRIPTOR, "help"), ""),
        Cbor.text(b, event.at(Key.DESCRIPTOR, "unit"), ""),
        kind,
        data.metricAttributes(event),
        new Figures(
            Cbor.integer(b, event.at(Key.POINT, "start"), 0),
            Cbor.number(b, value, 0),
            elements(event, "bounds").mapToObj(at -> Cbor.number(b, at, 0)).toList(),
            counts.isEmpty() ? List.of(Cbor.integer(b, event.at(Key.POINT, "count"), 0)) : counts,
            elements(event, "quantiles")
                .mapToObj(
                    pair ->
                        IntStream.of(Cbor.elements(b, pair))
                            .mapToObj(at -> Cbor.number(b, at, 0))
                            .toList())
                .toList(),
            elements(event, "exemplars").mapToObj(at -> example(b, at)).toList()));
  }

  private static IntStream elements(EventView event, String member) {
    return IntStream.of(Cbor.elements(event.bytes(), event.at(Key.POINT, member)));
  }

  private static Example example(byte[] b, int at) {
    return new Example(
        Cbor.integer(b, Cbor.member(b, at, "time"), 0),
        Cbor.number(b, Cbor.member(b, at, "value"), 0),
        SpanContexts.of(
            MappedSpan.idHalf(b, at, "trace", 0),
            MappedSpan.idHalf(b, at, "trace", 1),
            MappedSpan.idHalf(b, at, "span", 0),
            EventView.SAMPLED,
            ""));
  }
}
