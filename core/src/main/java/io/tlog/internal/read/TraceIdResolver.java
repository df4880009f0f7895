package io.tlog.internal.read;

import io.tlog.internal.support.RecentMap;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import java.util.Map;
import java.util.UUID;

/** Gives Go's events the {@code _tr} that they lack: the id of the topmost span in the input. */
public final class TraceIdResolver {
  /** Finished spans are remembered for a while, because a child may start after its parent ends. */
  private static final int FINISHED_SPANS = 10_000;

  /** Bounds memory where a file never finishes its spans. */
  private static final int OPEN_SPANS = 200_000;

  private final Map<UUID, UUID> open = new RecentMap<>(OPEN_SPANS);
  private final Map<UUID, UUID> finished = new RecentMap<>(FINISHED_SPANS);
  private final EventWriter out = new EventWriter();

  /** Points the view at a copy with a trace id, if it is in a span and has none. */
  public void resolve(EventView event) {
    if (event.has(Key.TRACE) || !event.has(Key.SPAN)) {
      return;
    }
    UUID span = new UUID(event.high(Key.SPAN), event.low(Key.SPAN));
    UUID parent = new UUID(event.high(Key.PARENT), event.low(Key.PARENT));
    UUID nearest = event.high(Key.PARENT) != 0 || event.low(Key.PARENT) != 0 ? parent : span;
    UUID trace = open.getOrDefault(nearest, finished.getOrDefault(nearest, nearest));
    if (event.kind() == EventView.START) {
      open.put(span, trace);
    } else if (event.kind() == EventView.FINISH) {
      open.remove(span);
      finished.put(span, trace);
    }
    out.reset();
    out.add(event.bytes(), event.offset(), event.length() - 1);
    out.id(Key.TRACE, trace.getMostSignificantBits(), trace.getLeastSignificantBits());
    out.end();
    event.parse(out.array());
  }
}
