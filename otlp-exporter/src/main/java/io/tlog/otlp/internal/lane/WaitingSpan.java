package io.tlog.otlp.internal.lane;

import io.tlog.otel.internal.mapping.SpanPairer;
import io.tlog.otlp.internal.journal.Acks;
import io.tlog.otlp.internal.journal.Segment;
import io.tlog.otlp.internal.proto.SpanEncoder;

/** What the trace lane gathers for a span until its finish comes. It is reused. */
final class WaitingSpan extends SpanPairer.Open {
  private static final int OVERHEAD = 320;

  final SpanEncoder.Logs logs = new SpanEncoder.Logs();
  final Acks acks = new Acks();
  Segment.Run run;

  /** How many of its events are counted with it, because they go no other way. */
  int claimedLogs;

  /** An earlier run has sent it. It is here only so that its parent ends no sooner. */
  boolean settled;

  WaitingSpan(Segment.Run run) {
    this.run = run;
    acks.reserve(1);
  }

  int memoryBytes() {
    return OVERHEAD + startBytes() + logs.events.size();
  }

  /** Empties it, and returns whether it is small enough to keep for another span. */
  boolean clear() {
    logs.events.setSize(0);
    logs.eventCount = logs.heldEvents = logs.droppedEvents = claimedLogs = 0;
    acks.forget();
    settled = false;
    return startBytes() + logs.events.array().length <= 2048;
  }
}
