package io.tlog.otel.internal.mapping;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.span.Frame;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where stored starts meet their finishes, for the exporter and for those who read files. It holds
 * only the spans that are open, by id and by age, and makes no garbage if its entries are reused.
 * Not thread-safe.
 */
public final class SpanPairer<S extends SpanPairer.Open, E extends Exception> {
  private static final int COMPARED_FOR_AGE = 256;

  /** Takes each span as it ends. The entry is null for a finish whose start is missing. */
  public interface Listener<S, E extends Exception> {
    void accept(MappedSpan span, @Nullable S open) throws E;
  }

  /** A span that waits for its finish. A subclass adds what its user gathers meanwhile. */
  public static class Open {
    private byte[] start = Frame.NO_FIELDS;

    private long id;
    private long traceLow;
    private long startTime;
    private long lastTime;
    private @Nullable Open sameBucket;
    private @Nullable Open older;
    private @Nullable Open newer;

    /** Says that the span was at work at this time. If it never finishes, it ends at the latest. */
    public final void touch(long time) {
      lastTime = Math.max(lastTime, time);
    }

    public final long lastTime() {
      return lastTime;
    }

    public final long id() {
      return id;
    }

    /** The size of the buffer that holds its start. */
    public final int startBytes() {
      return start.length;
    }
  }

  private final Supplier<S> entries;
  private final Listener<S, E> listener;
  private final EventView startView = new EventView();
  private final MappedSpan mapped = new MappedSpan();
  private @Nullable Open[] buckets = new Open[64];
  private @Nullable Open oldest;
  private @Nullable Open newest;
  private int size;

  /** The span whose start the view has. Most spans finish before another starts. */
  private @Nullable Open viewed;

  /** The supplier may give an entry again once its span has ended. */
  public SpanPairer(Supplier<S> entries, Listener<S, E> listener) {
    this.entries = entries;
    this.listener = listener;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  /** Takes any event of a file. Past that many open spans, the oldest ends unfinished. */
  public void add(EventView event, int mostOpen) throws E {
    if (!event.has(Key.SPAN)) {
      return;
    }
    S span = find(event, Key.SPAN);
    if (event.kind() == EventView.FINISH) {
      end(span, event);
    } else if (span != null) {
      span.touch(event.time());
    } else if (event.kind() == EventView.START) {
      open(event);
    }
    if (size > mostOpen) {
      end(oldest(), null);
    }
  }

  /** Returns the open span whose id the event has under this key. */
  public @Nullable S find(EventView event, Key key) {
    long id = event.high(key);
    Open span = size > 0 && event.has(key) ? buckets[bucket(id)] : null;
    while (span != null && (span.id != id || span.traceLow != event.low(key))) {
      span = span.sameBucket;
    }
    return span == null ? null : entry(span);
  }

  /** Returns the span of a trace that started first, among those that pass the test. */
  public @Nullable S firstOfTrace(long traceLow, Predicate<S> test) {
    Open first = null;
    for (Open span = oldest; span != null; span = span.newer) {
      if (span.traceLow == traceLow
          && (first == null || span.startTime < first.startTime)
          && test.test(entry(span))) {
        first = span;
      }
    }
    return first == null ? null : entry(first);
  }

  /** A start that was put off comes somewhat late, so the first few are compared. */
  public S oldest() {
    Open first = requireNonNull(oldest);
    Open span = first.newer;
    for (int i = 0; span != null && i < COMPARED_FOR_AGE; i++, span = span.newer) {
      first = span.startTime < first.startTime ? span : first;
    }
    return entry(first);
  }

  @SuppressWarnings("unchecked") // Only the supplier's entries are ever linked.
  private S entry(Open span) {
    return (S) span;
  }

  /** All memory is taken before anything is linked, so an Error changes nothing. */
  public S open(EventView start) {
    if (size == buckets.length) {
      buckets = new Open[buckets.length * 4];
      for (Open span = oldest; span != null; span = span.newer) {
        link(span);
      }
    }
    S entry = entries.get();
    Open span = entry;
    if (span.start.length < start.length()) {
      span.start = new byte[start.length()];
    }
    System.arraycopy(start.bytes(), start.offset(), span.start, 0, start.length());
    viewed = null;
    startView.copyIndex(start, span.start);
    viewed = span;
    span.id = start.high(Key.SPAN);
    span.traceLow = start.low(Key.SPAN);
    span.startTime = start.time();
    span.lastTime = start.time() + start.integer(Key.ELAPSED, 0);
    link(span);
    span.older = newest;
    span.newer = null;
    if (newest == null) {
      oldest = span;
    } else {
      newest.newer = span;
    }
    newest = span;
    size++;
    return entry;
  }

  /**
   * Gives a span to the listener. If that throws, the span stays open. One of the two may be null.
   */
  public void end(@Nullable S entry, @Nullable EventView finish) throws E {
    Open span = entry;
    if (span == null) {
      listener.accept(mapped.of(null, finish, 0), null);
      return;
    }
    if (viewed != span) {
      viewed = null;
      startView.parse(span.start);
    }
    touchParent(mapped.of(startView, finish, span.lastTime));
    listener.accept(mapped, entry);
    remove(span);
  }

  /** A parent that never finishes ends no sooner than its children. */
  public void touchParent(MappedSpan child) {
    Open parent = find(child.first(), Key.PARENT);
    if (parent != null) {
      parent.touch(child.endTime());
    }
  }

  /** Ends the spans that pass the test as unfinished, children first. */
  public void giveUp(Predicate<S> test) throws E {
    List<S> spans = new ArrayList<>();
    for (Open span = newest; span != null; span = span.older) {
      if (test.test(entry(span))) {
        spans.add(entry(span));
      }
    }
    // A start that was put off may have come after its children's.
    spans.sort(Comparator.comparingLong((Open span) -> span.startTime).reversed());
    for (S span : spans) {
      end(span, null);
    }
  }

  private void remove(Open span) {
    Open before = requireNonNull(buckets[bucket(span.id)]);
    if (before == span) {
      buckets[bucket(span.id)] = span.sameBucket;
    } else {
      while (before.sameBucket != span) {
        before = requireNonNull(before.sameBucket);
      }
      before.sameBucket = span.sameBucket;
    }
    if (span.older == null) {
      oldest = span.newer;
    } else {
      span.older.newer = span.newer;
    }
    if (span.newer == null) {
      newest = span.older;
    } else {
      span.newer.older = span.older;
    }
    span.older = span.newer = span.sameBucket = null;
    size--;
  }

  private void link(Open span) {
    span.sameBucket = buckets[bucket(span.id)];
    buckets[bucket(span.id)] = span;
  }

  private int bucket(long id) {
    return (int) ((id * 0x9E3779B97F4A7C15L) >>> 32) & (buckets.length - 1);
  }
}
