package io.tlog.internal.metric;

import io.tlog.internal.span.Frame;
import io.tlog.internal.support.MetricTotals;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Encodes a series' total as a point event. */
final class PointEvents {
  private PointEvents() {}

  static void write(
      Series series,
      Tally tally,
      long start,
      long time,
      boolean delta,
      MetricTotals.Preferences preferences,
      byte[] labels,
      CborWriter out) {
    Descriptor metric = series.instrument.descriptor;
    MetricType type = metric.type();
    ExponentialBuckets exponential =
        preferences.exponential()
                && metric.bounds().isEmpty()
                && tally.exponentialCount == tally.count
            ? tally.exponential
            : null;
    out.reset(labels.length);
    out.begin(EventView.METRIC);
    out.integer(Key.TIME, time);
    metric.begin(exponential != null ? "exponential_histogram" : type.ofPoint, out);
    if (type != MetricType.GAUGE) {
      out.text("temporality").text(delta ? "delta" : "cumulative");
    }
    if (type == MetricType.COUNTER) {
      out.text("monotonic").bool(true);
    }
    out.end();
    if (type != MetricType.SUMMARY) {
      out.key(Key.VALUE).floating(tally.sum);
    }
    out.key(Key.POINT).beginMap();
    out.text("start").tag(Tag.TIME).integer(start);
    if (type == MetricType.SUMMARY) {
      out.text("count").integer(tally.count);
      out.text("sum").floating(tally.sum);
      out.text("min").floating(tally.min);
      out.text("max").floating(tally.max);
      if (exponential != null) {
        exponential.write(out);
      } else {
        explicitBuckets(series.instrument.bounds, tally.buckets, out);
      }
    }
    exemplars(tally.exemplars, preferences.exemplars(), out);
    out.end();
    metric.writeScope(out);
    out.add(series.fields);
    out.endEvent(labels);
  }

  private static void explicitBuckets(double[] bounds, long[] counts, CborWriter out) {
    out.text("bounds").head(Cbor.ARRAY, bounds.length);
    DoubleStream.of(bounds).forEach(out::floating);
    out.text("counts").head(Cbor.ARRAY, counts.length);
    LongStream.of(counts).forEach(out::integer);
  }

  private static void exemplars(
      @Nullable Exemplar[] exemplars, MetricTotals.Exemplars wanted, CborWriter out) {
    boolean any = false;
    for (Exemplar exemplar : exemplars) {
      if (exemplar == null
          || wanted == MetricTotals.Exemplars.NONE
          || (wanted != MetricTotals.Exemplars.ALL && !exemplar.span().isValid())) {
        continue;
      }
      if (!any) {
        out.text("exemplars").beginArray();
        any = true;
      }
      Frame span = exemplar.span();
      out.beginMap();
      out.text("time").tag(Tag.TIME).integer(exemplar.time());
      out.text("value").floating(exemplar.value());
      if (span.isValid()) {
        out.text("trace").tag(Tag.ID).id(span.traceHigh, span.traceLow);
        out.text("span").tag(Tag.ID).id(span.spanId, span.traceLow);
      }
      out.end();
    }
    if (any) {
      out.end();
    }
  }
}
