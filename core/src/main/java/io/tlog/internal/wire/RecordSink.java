package io.tlog.internal.wire;

import io.tlog.Sink;
import java.io.IOException;

/** A sink of ours that reads events. A pipeline gives it records, so it need not parse them. */
public interface RecordSink extends Sink {
  /** Takes one event. The record is reused once this returns. */
  void write(EventView event) throws IOException;

  @Override
  default void write(byte[] event, int offset, int length) throws IOException {
    EventView view = EventView.borrow();
    try {
      write(view.parse(event, offset));
    } finally {
      view.release();
    }
  }

  /** Whether it is given no spans and no metrics. */
  default boolean takesOnlyLogs() {
    return false;
  }
}
