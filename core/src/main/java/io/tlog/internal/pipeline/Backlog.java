package io.tlog.internal.pipeline;

import io.tlog.internal.support.OwnSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Holds the events that are recorded while destinations are being opened. */
final class Backlog implements OwnSink {
  private static final int MOST_BYTES = 8 << 20;

  private final Pipeline pipeline;
  private final List<byte[]> events = new ArrayList<>();
  private int bytes;
  private boolean drained;

  Backlog(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  @Override
  public void write(byte[] event, int offset, int length) throws IOException {
    byte[] copy = Arrays.copyOfRange(event, offset, offset + length);
    synchronized (this) {
      if (!drained) {
        if (length > MOST_BYTES - bytes) {
          throw new IOException("the destinations are still being opened");
        }
        bytes += length;
        events.add(copy);
        return;
      }
    }
    pipeline.write(copy, length, null);
  }

  /** Hands the events to the sinks that have taken its place. */
  @Override
  public void close() {
    synchronized (this) {
      drained = true;
    }
    events.forEach(event -> pipeline.write(event, event.length, null));
    events.clear();
  }
}
