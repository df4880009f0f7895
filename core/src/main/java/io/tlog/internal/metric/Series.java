package io.tlog.internal.metric;

import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import org.jspecify.annotations.Nullable;

/** One metric with one set of attributes. */
final class Series {
  final Instrument instrument;

  /** The encoded attributes. */
  final byte[] fields;

  final long createdAt;
  final Cell cell;
  private final MetricType type;
  private final boolean isOverflow;

  /** False while it is only watched. */
  volatile boolean observed;

  /** Whether it was a library's, and its last meter is gone. */
  volatile boolean ended;

  /** Whether it is a library's counter or timer, which is watched but counts as recorded. */
  volatile boolean isPlainMeter;

  /**
   * An up-down counter's total, which a destination that comes later needs too. The registry's
   * monitor guards it.
   */
  double level;

  private volatile @Nullable InHost inHost;

  private record InHost(Host host, Host.Recorder recorder) {}

  Series(Instrument instrument, byte[] fields, long createdAt, boolean isOverflow) {
    this.instrument = instrument;
    this.fields = fields;
    this.createdAt = createdAt;
    this.isOverflow = isOverflow;
    type = instrument.descriptor.type();
    cell = Cell.of(type, instrument.bounds);
  }

  void observe(double value, @Nullable Frame frame, MetricContext context, boolean toHost) {
    if (!type.accepts(value)) {
      refuse(value, context.registry());
      return;
    }
    if (context.totals() || type == MetricType.UP_DOWN_COUNTER) {
      cell.add(value, frame, context);
      if (!observed) {
        observed = true;
      }
    }
    if (isOverflow) {
      context.registry().overflowed.increment();
    }
    if (toHost) {
      recorder(context).record(value, frame);
    }
  }

  /** Returns its sum, opened under these settings, if adding to that is all that a value needs. */
  @Nullable WholeSum direct(Object settings) {
    if (isOverflow || !(cell instanceof Cell.Sum sum) || sum.wantsExemplar(0)) {
      return null;
    }
    if (sum.whole.directUnder != settings) {
      sum.whole.directUnder = settings;
    }
    return sum.whole;
  }

  void refuse(double value, MetricRegistry registry) {
    registry.refuse(instrument.descriptor.refusal(value));
  }

  private Host.Recorder recorder(MetricContext context) {
    InHost known = inHost;
    if (known == null || known.host != context.host()) {
      Stacks.requireRoom();
      try {
        known = new InHost(context.host(), context.host().recorder(event()));
      } catch (RuntimeException e) {
        String cause = "OpenTelemetry did not accept an event: " + Notices.describe(e);
        known = new InHost(context.host(), (value, frame) -> context.registry().refuse(cause));
      }
      inHost = known;
    }
    return known.recorder;
  }

  /** Returns the series as a metric event with no value. */
  EventView event() {
    EventWriter out = new EventWriter();
    out.begin(EventView.METRIC);
    out.add(instrument.descriptor.valueHead());
    instrument.descriptor.writeScope(out);
    out.addFields(fields);
    return out.endEvent(EncodedPairs.NONE);
  }
}
