package io.tlog.cli.view;

import io.tlog.Id;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Pairs starts with finishes. It holds only the spans that are open. */
public final class Spans {
  /** A span. Its events are valid only while its listener runs. */
  public record Paired(
      Id trace,
      long id,
      long parent,
      String name,
      String service,
      long start,
      long end,
      boolean failed,
      boolean unfinished,
      List<EventView> events) {
    public long nanos() {
      return Math.max(0, end - start);
    }

    public List<Fields.Line> recordedEvents() {
      return Fields.recorded(events.get(events.size() - 1), true);
    }
  }

  /** Takes each span as it ends. */
  public interface Listener {
    void accept(Paired span) throws IOException;
  }

  private static final class Open {
    final byte[] start;
    long lastTime;

    Open(byte[] start) {
      this.start = start;
    }
  }

  private final Listener listener;
  private final Map<Id, Open> open = new LinkedHashMap<>();
  private final EventView start = new EventView();
  private final MappedSpan mapped = new MappedSpan();

  public Spans(Listener listener) {
    this.listener = listener;
  }

  public static Id traceOf(EventView event) {
    return new Id(event.high(event.traceKey()), event.low(event.traceKey()));
  }

  private static Id id(EventView event, Key key) {
    return new Id(event.high(key), event.low(key));
  }

  public void add(EventView event) throws IOException {
    if (!event.has(Key.SPAN)) {
      return;
    }
    if (event.kind() == EventView.START) {
      open.put(id(event, Key.SPAN), new Open(event.copy()));
    } else if (event.kind() == EventView.FINISH) {
      emit(open.remove(id(event, Key.SPAN)), event);
    } else {
      touch(id(event, Key.SPAN), event.time());
    }
  }

  /**
   * Gives up the spans that are still open, children first, so that a parent ends no sooner than
   * they do.
   */
  public void end() throws IOException {
    List<Open> left = new ArrayList<>(open.values());
    Collections.reverse(left);
    for (Open span : left) {
      emit(span, null);
    }
    open.clear();
  }

  private void touch(Id span, long time) {
    Open found = open.get(span);
    if (found != null) {
      found.lastTime = Math.max(found.lastTime, time);
    }
  }

  private void emit(@Nullable Open span, @Nullable EventView finish) throws IOException {
    EventView first =
        mapped
            .of(
                span == null ? null : start.parse(span.start),
                finish,
                span == null ? 0 : span.lastTime)
            .first();
    touch(id(first, Key.PARENT), mapped.endTime());
    listener.accept(
        new Paired(
            traceOf(first),
            first.high(Key.SPAN),
            first.high(Key.PARENT),
            mapped.name(),
            Fields.service(first),
            mapped.startTime(),
            mapped.endTime(),
            finish != null && finish.failed(),
            finish == null,
            finish == null || span == null ? List.of(first) : List.of(first, finish)));
  }
}
