package io.tlog.cli.select;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Id;
import io.tlog.cli.view.Spans;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.RecentMap;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Selects whole traces from an input that never ends, and so cannot be read twice. Each trace's
 * events wait in memory until it proves to be wanted. When the memory is full, the trace that has
 * been quiet for longest is given up.
 */
final class TraceWindow extends EventConsumer.Step {
  private static final long MOST_BYTES = Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 8);
  private static final int OVERHEAD = 128;
  private static final int MOST_REMEMBERED = 50_000;

  private final TraceJudge judge;
  private final Map<Id, List<byte[]>> waiting = new LinkedHashMap<>(16, 0.75f, true);
  private final Set<Id> givenUp = Collections.newSetFromMap(new RecentMap<>(MOST_REMEMBERED));
  private final EventView view = new EventView();
  private long bytes;

  TraceWindow(TraceJudge judge, EventConsumer next) {
    super(next);
    this.judge = judge;
  }

  @Override
  public void accept(EventView event) throws IOException {
    if (!event.has(Key.TRACE)) {
      return;
    }
    judge.add(event);
    Id trace = Spans.traceOf(event);
    if (judge.isWanted(trace)) {
      release(trace);
      next.accept(event);
      return;
    }
    waiting.computeIfAbsent(trace, unused -> new ArrayList<>()).add(event.copy());
    bytes += OVERHEAD + event.length();
    while (bytes > MOST_BYTES) {
      Id oldest = waiting.keySet().iterator().next();
      givenUp.add(oldest);
      remove(oldest);
    }
  }

  private List<byte[]> remove(Id trace) {
    List<byte[]> events = requireNonNullElse(waiting.remove(trace), List.of());
    events.forEach(event -> bytes -= OVERHEAD + event.length);
    return events;
  }

  private void release(Id trace) throws IOException {
    if (givenUp.remove(trace)) {
      Notices.warn(
          "trace window",
          "the start of trace " + trace + " had left memory by the time it was selected");
    }
    for (byte[] event : remove(trace)) {
      next.accept(view.parse(event));
    }
  }

  @Override
  public void end() throws IOException {
    judge.end();
    for (Id trace : waiting.keySet().stream().filter(judge::isWanted).toList()) {
      release(trace);
    }
    next.end();
  }
}
