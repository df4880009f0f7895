package io.tlog.cli.output;

import io.tlog.Sink;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;

/** Turns the losses that a sink only counts into a failure when it is closed. */
public record CheckedSink(Sink sink) implements Sink {
  @Override
  public void write(byte[] event, int offset, int length) throws IOException {
    sink.write(event, offset, length);
  }

  @Override
  public boolean flush(Duration timeout) throws IOException {
    return sink.flush(timeout);
  }

  @Override
  public Map<String, Long> counters() {
    return sink.counters();
  }

  public long lost() {
    Map<String, Long> counters = counters();
    return Stream.of("dropped", "otlp.dropped", "otlp.rejected")
        .mapToLong(name -> counters.getOrDefault(name, 0L))
        .sum();
  }

  @Override
  public void close() throws IOException {
    sink.close();
    if (lost() > 0) {
      throw new IOException(lost() + " events did not reach the destination");
    }
  }
}
