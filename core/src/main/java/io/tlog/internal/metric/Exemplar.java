package io.tlog.internal.metric;

import io.tlog.internal.span.Frame;
import io.tlog.internal.wire.EventView;
import org.jspecify.annotations.Nullable;

/** One value, with the sampled span that it was observed in, or {@link Frame#NONE}. */
record Exemplar(long time, double value, Frame span) {
  static Exemplar take(double value, @Nullable Frame own, MetricContext context) {
    Frame in = own != null ? own : context.host().current();
    if (in == null || !in.isValid() || !EventView.isSampled(in.flags)) {
      return new Exemplar(context.clock().now(), value, Frame.NONE);
    }
    // Only the ids, so that it keeps nothing of the request alive.
    return new Exemplar(
        context.clock().now(in.clock()),
        value,
        new Frame(in.traceHigh, in.traceLow, in.spanId, in.flags, ""));
  }

  /** Returns the later one, unless only the earlier links to a trace. */
  static @Nullable Exemplar better(@Nullable Exemplar earlier, @Nullable Exemplar later) {
    return later == null || (earlier != null && earlier.span.isValid() && !later.span.isValid())
        ? earlier
        : later;
  }
}
