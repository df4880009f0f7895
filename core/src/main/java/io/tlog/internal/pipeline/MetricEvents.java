package io.tlog.internal.pipeline;

import io.tlog.internal.metric.Descriptor;
import io.tlog.internal.metric.MetricType;
import io.tlog.internal.metric.SeriesLookup;
import io.tlog.internal.span.Frame;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Encodes the values of metrics. */
public final class MetricEvents {
  private static final Descriptor SPAN_DURATION =
      new Descriptor(
          "",
          "tlog_span_duration_ms",
          MetricType.SUMMARY,
          "How long spans took, in milliseconds",
          "",
          List.of());
  private static final EncodedPairs SPAN_DURATION_HEAD = SPAN_DURATION.valueHead();

  private MetricEvents() {}

  public static void begin(EventWriter out, EncodedPairs head, double value, long time) {
    out.begin(EventView.METRIC);
    out.integer(Key.TIME, time);
    out.add(head);
    if (value == Math.rint(value) && Math.abs(value) < 1e15) {
      out.key(Key.VALUE).integer((long) value);
    } else {
      out.key(Key.VALUE).floating(value);
    }
  }

  /** Records a span's duration; the frame is null for a span that the host already knows of. */
  public static void spanDuration(
      Pipeline pipeline, String name, long nanos, @Nullable Frame span) {
    Settings settings = pipeline.settings();
    if (settings.wantsTotals) {
      SeriesLookup.of(settings.metrics, SPAN_DURATION, Frame.NO_FIELDS)
          .observe(Math.max(0, nanos) / 1e6, new Object[] {"span", name}, span, span != null);
    }
    if (!settings.wantsValues) {
      return;
    }
    EventWriter out = new EventWriter();
    begin(out, SPAN_DURATION_HEAD, nanos / 1e6, settings.clock.now());
    out.field("span").text(name);
    if (span != null) {
      out.ids(span.traceHigh, span.traceLow, span.spanId);
      out.flags(span.flags);
    }
    pipeline.deliver(settings, settings.routes.values, out.endEvent(settings.labels), null);
  }
}
