package io.tlog.spi;

import io.tlog.Sink;
import java.io.IOException;

/** A sink that is given each event as a cursor, which tlog lends to the calling thread. */
@FunctionalInterface
public interface CursorSink extends Sink {
  /** Takes one event. The cursor is reused once this returns. */
  void write(EventCursor event) throws IOException;

  @Override
  @SuppressWarnings("FunctionalInterfaceMethodChanged") // Both methods take the same event.
  default void write(byte[] event, int offset, int length) throws IOException {
    EventCursor.lend(event, offset, this);
  }
}
