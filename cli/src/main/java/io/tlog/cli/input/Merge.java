package io.tlog.cli.input;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import io.tlog.internal.wire.EventView;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.io.IOException;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Several sources as one, by time. Each keeps its own order. */
final class Merge implements EventSource {
  private record Head(EventView event, long time, int source) {}

  private final List<? extends EventSource> sources;
  private final Queue<Head> heads =
      new PriorityQueue<>(comparingLong(Head::time).thenComparingInt(Head::source));
  private @Nullable Head given;
  private boolean started;

  Merge(List<? extends EventSource> sources) {
    this.sources = sources;
  }

  @Override
  public @Nullable EventView next() throws IOException {
    for (int i = 0; !started && i < sources.size(); i++) {
      advance(i, Long.MIN_VALUE);
    }
    started = true;
    if (given != null) {
      advance(given.source, given.time);
    }
    given = heads.poll();
    return given == null ? null : given.event;
  }

  /** The index of the source that gave the last event. */
  int source() {
    return requireNonNull(given).source;
  }

  private void advance(int source, long timeBefore) throws IOException {
    EventView event = sources.get(source).next();
    if (event != null) {
      heads.add(new Head(event, MappedSpan.timeOfLog(event, timeBefore), source));
    }
  }

  @Override
  public void close() throws IOException {
    for (EventSource source : sources) {
      source.close();
    }
  }
}
