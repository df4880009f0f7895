package io.tlog.otel.internal.mapping;

import io.tlog.Id;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Pairs starts with finishes for those who read files. It holds only the spans that are open. The
 * exporter has its own table, which makes no garbage and tracks the spool. Not thread-safe.
 */
public final class SpanPairer {
  /**
   * Takes each span as it ends. One of its events may be missing, and both are valid only during
   * the call.
   */
  public interface Listener {
    void accept(@Nullable EventView start, @Nullable EventView finish, long lastTime)
        throws IOException;
  }

  private static final class Open {
    final byte[] start;
    long lastTime;

    Open(EventView start) {
      this.start = start.copy();
      lastTime = start.time();
    }
  }

  private final int mostOpen;
  private final Listener listener;
  private final Map<Id, Open> open = new LinkedHashMap<>();
  private final EventView start = new EventView();

  /** Past that many open spans, the oldest goes to the listener unfinished. */
  public SpanPairer(int mostOpen, Listener listener) {
    this.mostOpen = mostOpen;
    this.listener = listener;
  }

  public void add(EventView event) throws IOException {
    if (!event.has(Key.SPAN)) {
      return;
    }
    if (event.kind() == EventView.START) {
      open.put(id(event, Key.SPAN), new Open(event));
    } else if (event.kind() == EventView.FINISH) {
      emit(open.remove(id(event, Key.SPAN)), event);
    } else {
      touch(id(event, Key.SPAN), event.time());
    }
    if (open.size() > mostOpen) {
      emit(open.remove(open.keySet().iterator().next()), null);
    }
  }

  /**
   * Gives up the spans that are still open, children first, so that a parent ends no sooner than
   * they do.
   */
  public void end() throws IOException {
    List<Id> left = new ArrayList<>(open.keySet());
    Collections.reverse(left);
    for (Id span : left) {
      emit(open.remove(span), null);
    }
  }

  private void emit(@Nullable Open span, @Nullable EventView finish) throws IOException {
    if (span == null) {
      listener.accept(null, finish, 0);
      return;
    }
    touch(id(start.parse(span.start), Key.PARENT), finish == null ? span.lastTime : finish.time());
    listener.accept(start, finish, span.lastTime);
  }

  private void touch(Id span, long time) {
    Open found = open.get(span);
    if (found != null) {
      found.lastTime = Math.max(found.lastTime, time);
    }
  }

  private static Id id(EventView event, Key key) {
    return new Id(event.high(key), event.low(key));
  }
}
