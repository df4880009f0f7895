package io.tlog.cli.output;

import io.tlog.Sink;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;

/** A sink that leaves to another whatever it does not do itself. */
public abstract class ForwardingSink implements Sink {
  private final Sink next;

  protected ForwardingSink(Sink next) {
    this.next = next;
  }

  @Override
  public void write(byte[] event, int offset, int length) throws IOException {
    next.write(event, offset, length);
  }

  @Override
  public boolean flush(Duration timeout) throws IOException {
    return next.flush(timeout);
  }

  @Override
  public Map<String, Long> counters() {
    return next.counters();
  }

  @Override
  public void close() throws IOException {
    next.close();
  }
}
