package io.tlog.cli.output;

import io.tlog.Sink;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;

/** Turns the losses that a sink only counts into a failure when it is closed. */
public final class CheckedSink extends ForwardingSink {
  public CheckedSink(Sink sink) {
    super(sink);
  }

  private long lost() {
    Map<String, Long> counters = counters();
    return Stream.of("dropped", "otlp.dropped", "otlp.rejected")
        .mapToLong(name -> counters.getOrDefault(name, 0L))
        .sum();
  }

  @Override
  public void close() throws IOException {
    super.close();
    if (lost() > 0) {
      throw new IOException(lost() + " events did not reach the destination");
    }
  }
}
