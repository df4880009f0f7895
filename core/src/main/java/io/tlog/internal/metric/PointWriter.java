package io.tlog.internal.metric;

import io.tlog.internal.encode.Encoder;
import io.tlog.internal.encode.Pairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes one aggregated metric point: its metric in {@code _d}, and its figures in {@code _P}. */
public final class PointWriter {
  /** In the order of their numbers in OTLP. */
  public static final List<String> TEMPORALITIES = List.of("", "delta", "cumulative");

  /**
   * What the points of a metric share.
   *
   * @param type sum, gauge, histogram, exponential_histogram or quantiles
   * @param temporality an index in {@link #TEMPORALITIES}
   */
  public record Descriptor(
      String name,
      String type,
      String help,
      String unit,
      int temporality,
      boolean monotonic,
      Pairs metadata) {}

  /** A value that was sampled; the ids are 0 outside a span. */
  public record Exemplar(
      long time,
      @Nullable Number value,
      long traceHigh,
      long traceLow,
      long span,
      Pairs attributes) {}

  private final Encoder writer;
  private final EventWriter out;

  /** Begins the event, and leaves {@code _P} open. */
  public PointWriter(
      Encoder writer, Descriptor metric, long start, long time, @Nullable Number value) {
    this.writer = writer;
    out = writer.out;
    out.begin(EventView.METRIC);
    out.integer(Key.TIME, time);
    out.key(Key.MESSAGE).text(metric.name);
    out.key(Key.DESCRIPTOR).beginMap();
    out.text("type").text(metric.type);
    out.optionalText("help", metric.help);
    out.optionalText("unit", metric.unit);
    out.optionalText("temporality", TEMPORALITIES.get(metric.temporality));
    if (metric.monotonic) {
      out.text("monotonic").bool(true);
    }
    writer.attributes("metadata", metric.metadata);
    out.end();
    if (value != null) {
      out.key(Key.VALUE);
      writer.value(value, 0);
    }
    out.key(Key.POINT).beginMap();
    if (start != 0) {
      out.text("start").tag(Tag.TIME).integer(start);
    }
  }

  /** A figure that is null is absent. */
  public void distribution(
      long count, @Nullable Double sum, @Nullable Double min, @Nullable Double max) {
    writer.count("count", count);
    optional("sum", sum);
    optional("min", min);
    optional("max", max);
  }

  public void explicitBuckets(List<Double> bounds, List<Long> counts) {
    optional("bounds", bounds);
    optional("counts", counts);
  }

  public void exponentialScale(int scale, long zeroCount, double zeroThreshold) {
    out.text("scale").integer(scale);
    writer.count("zero_count", zeroCount);
    optional("zero_threshold", zeroThreshold == 0 ? null : zeroThreshold);
  }

  /** The side is {@code positive} or {@code negative}. */
  public void exponentialBuckets(String side, int offset, List<Long> counts) {
    out.text(side).beginMap();
    out.text("offset").integer(offset);
    optional("counts", counts);
    out.end();
  }

  /** Each element is a quantile and its value. */
  public void quantiles(List<List<Double>> quantiles) {
    optional("quantiles", quantiles);
  }

  /** Closes {@code _P}. The scope and the point's attributes follow. */
  public void end(int flags, List<Exemplar> exemplars) {
    writer.count("flags", flags);
    if (!exemplars.isEmpty()) {
      out.text("exemplars");
      writer.maps(exemplars, this::exemplar);
    }
    out.end();
  }

  private void exemplar(Exemplar exemplar) {
    out.beginMap();
    out.text("time").tag(Tag.TIME).integer(exemplar.time);
    optional("value", exemplar.value);
    if ((exemplar.traceHigh | exemplar.traceLow | exemplar.span) != 0) {
      out.text("trace").tag(Tag.ID).id(exemplar.traceHigh, exemplar.traceLow);
      out.text("span").tag(Tag.ID).id(exemplar.span, exemplar.traceLow);
    }
    writer.attributes("attributes", exemplar.attributes);
  }

  private void optional(String member, @Nullable Object value) {
    if (value != null) {
      out.text(member);
      writer.value(value, 2);
    }
  }
}
