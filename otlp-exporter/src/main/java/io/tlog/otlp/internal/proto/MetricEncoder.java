package io.tlog.otlp.internal.proto;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedAttributes;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otlp.internal.config.RecordLimits;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntConsumer;

/** Writes a data point, as an element of its metric's data. The result is reused. */
public final class MetricEncoder {
  /** The kinds of data, with the numbers that differ between them. 0 is a field that one lacks. */
  enum Type {
    GAUGE(5, 7, 5, 8),
    SUM(7, 7, 5, 8),
    HISTOGRAM(9, 9, 8, 10),
    EXPONENTIAL_HISTOGRAM(10, 1, 11, 10),
    QUANTILES(11, 7, 0, 8);

    final int inMetric;
    final int attributes;
    final int exemplars;
    final int flags;

    Type(int inMetric, int attributes, int exemplars, int flags) {
      this.inMetric = inMetric;
      this.attributes = attributes;
      this.exemplars = exemplars;
      this.flags = flags;
    }

    static Type of(EventView point) {
      return valueOf(
          Cbor.text(point.bytes(), point.at(Key.DESCRIPTOR, "type"), "gauge")
              .toUpperCase(Locale.ROOT));
    }
  }

  private final ProtoWriter out = new ProtoWriter();
  private final MappedAttributes attributes = new MappedAttributes();
  private byte[] b = {};

  public Bytes point(EventView event) {
    b = event.bytes();
    Type type = Type.of(event);
    int figures = event.at(Key.POINT);
    out.reset();
    int record = out.begin(1);
    out.fixed64(2, integer(figures, "start"));
    out.fixed64(3, event.time());
    if (type == Type.GAUGE || type == Type.SUM) {
      number(event.at(Key.VALUE), 4);
    } else {
      distribution(type, figures);
    }
    ValueEncoder.attributes(
        out, type.attributes, attributes.ofMetric(event), RecordLimits.Attributes.ANY);
    for (int exemplar :
        Cbor.elements(
            b, type.exemplars == 0 ? Cbor.ABSENT : Cbor.member(b, figures, "exemplars"))) {
      exemplar(type.exemplars, exemplar);
    }
    out.number(type.flags, integer(figures, "flags"));
    out.end(record);
    return out;
  }

  private void distribution(Type type, int figures) {
    out.fixed64(4, integer(figures, "count"));
    optionalDouble(5, figures, "sum");
    if (type == Type.HISTOGRAM) {
      packed(6, figures, "counts", count -> out.addLittleEndian(Cbor.integer(b, count, 0), 8));
      packed(
          7,
          figures,
          "bounds",
          bound -> out.addLittleEndian(Double.doubleToRawLongBits(Cbor.number(b, bound, 0)), 8));
      optionalDouble(11, figures, "min");
      optionalDouble(12, figures, "max");
    } else if (type == Type.EXPONENTIAL_HISTOGRAM) {
      out.signed(6, (int) integer(figures, "scale"));
      out.fixed64(7, integer(figures, "zero_count"));
      buckets(8, Cbor.member(b, figures, "positive"));
      buckets(9, Cbor.member(b, figures, "negative"));
      optionalDouble(12, figures, "min");
      optionalDouble(13, figures, "max");
      optionalDouble(14, figures, "zero_threshold");
    } else {
      for (int quantile : Cbor.elements(b, Cbor.member(b, figures, "quantiles"))) {
        int[] pair = Cbor.elements(b, quantile);
        int message = out.begin(6);
        out.presentDouble(1, Cbor.number(b, pair[0], 0));
        out.presentDouble(2, Cbor.number(b, pair[1], 0));
        out.end(message);
      }
    }
  }

  private void buckets(int field, int buckets) {
    if (buckets != Cbor.ABSENT) {
      int message = out.begin(field);
      out.signed(1, (int) integer(buckets, "offset"));
      packed(2, buckets, "counts", count -> out.varint(Cbor.integer(b, count, 0)));
      out.end(message);
    }
  }

  private void exemplar(int field, int exemplar) {
    int message = out.begin(field);
    out.fixed64(2, integer(exemplar, "time"));
    number(Cbor.member(b, exemplar, "value"), 3);
    long span = MappedSpan.idHalf(b, exemplar, "span", 0);
    long high = MappedSpan.idHalf(b, exemplar, "trace", 0);
    long low = MappedSpan.idHalf(b, exemplar, "trace", 1);
    if (span != 0) {
      out.spanId(4, span);
    }
    if ((high | low) != 0) {
      out.traceId(5, high, low);
    }
    ValueEncoder.attributes(
        out,
        7,
        attributes.ofMap(b, Cbor.member(b, exemplar, "attributes")),
        RecordLimits.Attributes.ANY);
    out.end(message);
  }

  /** An integer is field 6 in both of the messages that hold a number. */
  private void number(int value, int doubleField) {
    if (Cbor.isLong(b, value)) {
      out.presentFixed64(6, Cbor.integer(b, value, 0));
    } else if (value != Cbor.ABSENT) {
      out.presentDouble(doubleField, Cbor.number(b, value, Double.NaN));
    }
  }

  private void packed(int field, int map, String member, IntConsumer element) {
    int[] elements = Cbor.elements(b, Cbor.member(b, map, member));
    if (elements.length > 0) {
      int run = out.begin(field);
      Arrays.stream(elements).forEach(element);
      out.end(run);
    }
  }

  private void optionalDouble(int field, int map, String member) {
    if (Cbor.member(b, map, member) != Cbor.ABSENT) {
      out.presentDouble(field, Cbor.number(b, Cbor.member(b, map, member), Double.NaN));
    }
  }

  private long integer(int map, String member) {
    return Cbor.integer(b, Cbor.member(b, map, member), 0);
  }
}
