package io.tlog.internal.pipeline;

import io.tlog.internal.support.OwnSink;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.RecordSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Holds the events that are recorded while destinations are being opened. */
final class Backlog implements OwnSink, RecordSink {
  private static final int MOST_BYTES = 8 << 20;

  private final Pipeline pipeline;
  private final List<EventView> events = new ArrayList<>();
  private int bytes;
  private boolean drained;

  Backlog(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  @Override
  public void write(EventView event) throws IOException {
    int length = event.length();
    synchronized (this) {
      if (!drained) {
        if (length > MOST_BYTES - bytes) {
          throw new IOException("the destinations are still being opened");
        }
        bytes += length;
        events.add(event.detach());
        return;
      }
    }
    pipeline.router.write(event, null);
  }

  /** Hands the events to the sinks that have taken its place. */
  @Override
  public void close() {
    synchronized (this) {
      drained = true;
    }
    for (EventView event : events) {
      pipeline.router.write(event, null);
    }
    events.clear();
  }
}
