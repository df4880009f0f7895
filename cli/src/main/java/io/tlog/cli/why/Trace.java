package io.tlog.cli.why;

import io.tlog.Level;
import io.tlog.cli.keys.Timestamps;
import io.tlog.cli.select.EventConsumer;
import io.tlog.cli.view.Fields;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The events of one request, as bytes, and the little that is needed to select it. */
final class Trace {
  private static final int OVERHEAD = 200;
  private static final int MOST_BYTES = 4 << 20;

  /** What leads a user to this request: a trace id or a request id. A log by itself has none. */
  final @Nullable Object id;

  long met;
  int openSpans;
  boolean cut;

  private final Bytes events = new Bytes(512);
  private boolean hasSpans;
  private boolean failed;
  private long start = Long.MAX_VALUE;
  private long end = Long.MIN_VALUE;
  private long longest;

  private long rootSpan;
  private long rootStart;
  private boolean rootHasParent;

  /** Where the events are that give the service and the name. A finish may rename its span. */
  private int rootAt;

  private int nameAt;

  Trace(@Nullable Object id) {
    this.id = id;
  }

  void add(EventView event) {
    char kind = event.kind();
    int at = events.size();
    boolean fits = at == 0 || at + event.length() <= MOST_BYTES;
    if (fits) {
      events.add(event.bytes(), event.offset(), event.length());
    }
    cut |= !fits;
    if (kind != EventView.LOG) {
      addSpanEvent(event, kind, fits ? at : -1);
    } else if (!hasSpans) {
      failed |= event.level() >= Level.ERROR.number();
      extendTo(MappedSpan.timeOfLog(event, 0));
    }
  }

  private void addSpanEvent(EventView event, char kind, int at) {
    boolean first = !hasSpans;
    if (first) {
      // Once there are spans, they alone say how the request went.
      hasSpans = true;
      failed = false;
      start = Long.MAX_VALUE;
      end = Long.MIN_VALUE;
    }
    long elapsed = event.integer(Key.ELAPSED, 0);
    long began = event.time() == 0 ? 0 : event.time() - elapsed;
    extendTo(event.time());
    extendTo(began);
    longest = Math.max(longest, elapsed);
    openSpans = Math.max(0, openSpans + (kind == EventView.START ? 1 : -1));
    failed |= kind == EventView.FINISH && event.failed();
    if (at < 0) {
      return;
    }
    boolean hasParent = event.has(Key.PARENT);
    if (first
        || (kind == EventView.START
            && (hasParent == rootHasParent ? began < rootStart : rootHasParent))) {
      rootSpan = event.high(Key.SPAN);
      rootStart = began;
      rootHasParent = hasParent || kind == EventView.FINISH;
      rootAt = nameAt = at;
    } else if (event.high(Key.SPAN) == rootSpan && event.has(Key.MESSAGE)) {
      nameAt = at;
    }
  }

  private void extendTo(long time) {
    if (time != 0) {
      start = Math.min(start, time);
      end = Math.max(end, time);
    }
  }

  int size() {
    return OVERHEAD + events.array().length;
  }

  boolean hasSpans() {
    return hasSpans;
  }

  boolean failed() {
    return failed;
  }

  /** Returns {@link Timestamps#NONE} if no event has a time. */
  long start() {
    return start > end ? Timestamps.NONE : start;
  }

  long nanos() {
    return Math.max(longest, start > end ? 0 : end - start);
  }

  long rootSpan() {
    return rootSpan;
  }

  String service(EventView view) {
    return Fields.service(view.parse(events.array(), rootAt));
  }

  String name(EventView view) {
    return hasSpans ? view.parse(events.array(), nameAt).text(Key.MESSAGE) : "";
  }

  void replay(EventView view, EventConsumer consumer) throws IOException {
    for (int at = 0; at < events.size(); at += view.length()) {
      consumer.accept(view.parse(events.array(), at));
    }
  }
}
