package io.tlog.internal.pipeline;

import io.tlog.internal.span.Frame;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Limits;
import org.jspecify.annotations.Nullable;

/** Encodes the values of metrics. */
public final class MetricEvents {
  private static final byte[] SPAN_DURATION =
      head("tlog_span_duration_ms", "summary", "How long spans took, in milliseconds", "");

  private MetricEvents() {}

  /** Returns the pairs that each value of a metric repeats, so that an event stands alone. */
  public static byte[] head(String name, String type, String help, String unit) {
    CborWriter out = new CborWriter();
    out.reset(Limits.WRITTEN_EVENT_BYTES - Limits.LABEL_BYTES);
    out.key(Key.MESSAGE).text(name);
    out.key(Key.DESCRIPTOR).beginMap();
    out.text("type").text(type);
    out.optionalText("help", help);
    out.optionalText("unit", unit);
    out.end();
    return out.toArray();
  }

  public static void begin(CborWriter out, byte[] head, double value, long time) {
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
    CborWriter out = new CborWriter();
    begin(out, SPAN_DURATION, nanos / 1e6, settings.clock.now());
    out.field("span").text(name);
    if (span != null) {
      out.ids(span.traceHigh, span.traceLow, span.spanId);
      out.flags(span.flags);
    }
    out.endEvent(settings.labels);
    pipeline.write(out.array(), out.size(), span);
  }
}
