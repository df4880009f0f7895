package io.tlog.cli;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Sink;
import io.tlog.cli.input.Progress;
import io.tlog.internal.support.Background;
import io.tlog.internal.support.RecentMap;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Puts logs between the start and the finish of their span, which is the only place where the
 * exporter can make span events of them. An OpenTelemetry SDK sends a span when it has ended and
 * sends logs in requests of their own, so they are stored before or after the whole span.
 *
 * <p>Events go through a queue in the order in which they were read. What OpenTelemetry made waits
 * at the head: a span for logs that come late, and a log for its span. The wait ends after a time,
 * or when the queue is full. Only two things leave out of turn: a start, just before the first of
 * its logs, and the logs of a span, just before its finish.
 *
 * <p>Keeping the order is what makes a ship state safe. The saved position is that of the head, so
 * a restart reads the whole queue again, and what left out of turn is harmless the second time: the
 * exporter ignores the start of a span that is open, and a log of a finished span is left out. The
 * cost is that a waiting log delays everything behind it.
 *
 * <p>A timer thread ends the waits, because the reader may be blocked on a pipe. The two share
 * everything under this object's lock.
 */
final class SpanWindow implements AutoCloseable {
  /** The SDKs send logs every second or five, and a Collector adds its own delay. */
  private static final long SPAN_WAIT_NANOS = Duration.ofSeconds(10).toNanos();

  /** A span is sent only after its end, so this has to cover its duration too. */
  private static final long LOG_WAIT_NANOS = Duration.ofSeconds(60).toNanos();

  private static final long TICK_NANOS = Duration.ofMillis(100).toNanos();

  /** What an event in the queue takes beside its bytes. */
  private static final int OVERHEAD = 256;

  /** About as many as the exporter keeps open. */
  private static final int MOST_OPEN_SPANS = 50_000;

  private record Id(long high, long low) {
    static Id of(EventView event) {
      return new Id(event.high(Key.SPAN), event.low(Key.SPAN));
    }
  }

  /** An event in the queue. One that has left out of turn stays there, marked as sent. */
  private static final class Entry {
    final byte[] bytes;
    final char kind;
    final boolean fromOpenTelemetry;
    final QueuedSpan span;
    final Progress.@Nullable Position position;
    final long arrival;
    boolean sent;

    Entry(EventView event, QueuedSpan span, Progress.@Nullable Position position, long arrival) {
      bytes = event.copy();
      kind = event.kind();
      fromOpenTelemetry = event.has(Key.RESOURCE);
      this.span = span;
      this.position = position;
      this.arrival = arrival;
    }
  }

  /** What the queue has of one span. A client's retry may have stored the span more than once. */
  private static final class QueuedSpan {
    final Id id;
    final Queue<Entry> unsentLogs = new ArrayDeque<>(2);
    @Nullable Entry unsentStart;
    int finishes;
    int entries;

    QueuedSpan(Id id) {
      this.id = id;
    }
  }

  private final Sink exporter;
  private final long mostBytes;
  private final LongSupplier nanoTime;
  private final Queue<Entry> queue = new ArrayDeque<>();
  private final Map<Id, QueuedSpan> spans = new HashMap<>();

  /** The spans of which the exporter has the start but not the finish. */
  private final Set<Id> open = Collections.newSetFromMap(new RecentMap<>(MOST_OPEN_SPANS));

  private final CountDownLatch closed = new CountDownLatch(1);
  private long bytes;
  private long leftOut;

  /** Nothing is read while a slow backend blocks the exporter, so that time ends no wait. */
  private long blockedNanos;

  /** What stopped the timer thread, for the reader to throw. */
  private @Nullable IOException failure;

  SpanWindow(Sink exporter, long mostBytes, LongSupplier nanoTime) {
    this.exporter = exporter;
    this.mostBytes = mostBytes;
    this.nanoTime = nanoTime;
  }

  /** Returns a window whose timer runs until it is closed. */
  static SpanWindow start(Sink exporter) {
    long mostBytes = Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 16);
    SpanWindow window = new SpanWindow(exporter, mostBytes, System::nanoTime);
    new Background("tlog-span-window", window::tick).startAfter(TICK_NANOS);
    return window;
  }

  /** Whether this is a start, a finish, or a log in a span. */
  static boolean belongsToSpan(EventView event) {
    return event.kind() != EventView.METRIC && event.has(Key.SPAN);
  }

  /** Takes note of an event that an earlier run shipped, whose span may be open in the spool. */
  synchronized void recall(EventView event) {
    if (belongsToSpan(event)) {
      track(event.kind(), Id.of(event));
    }
  }

  /** Takes an event that belongs to a span. It has no position if its input cannot be resumed. */
  synchronized void add(EventView event, Progress.@Nullable Position position) throws IOException {
    QueuedSpan span = spans.computeIfAbsent(Id.of(event), QueuedSpan::new);
    Entry entry = new Entry(event, span, position, now());
    switch (entry.kind) {
      case EventView.START -> span.unsentStart = requireNonNullElse(span.unsentStart, entry);
      case EventView.FINISH -> span.finishes++;
      default -> span.unsentLogs.add(entry);
    }
    span.entries++;
    queue.add(entry);
    bytes += OVERHEAD + entry.bytes.length;
    releaseDue();
  }

  /** Sends on whatever has no reason or no room to wait any longer. */
  synchronized void releaseDue() throws IOException {
    if (failure != null) {
      throw failure;
    }
    while (!queue.isEmpty() && (bytes > mostBytes || !waits(queue.element()))) {
      releaseHead();
    }
  }

  /** Sends on everything, at the end of the input. */
  synchronized void releaseAll() throws IOException {
    releaseDue();
    while (!queue.isEmpty()) {
      releaseHead();
    }
  }

  /** Returns the positions of the queued events, which a ship state must not count as taken. */
  synchronized List<Progress.Position> positions() {
    return queue.stream().map(entry -> entry.position).filter(Objects::nonNull).toList();
  }

  /** Returns how many logs were not sent, because their span was not found. */
  synchronized long leftOut() {
    return leftOut;
  }

  private boolean waits(Entry head) {
    if (head.sent || !head.fromOpenTelemetry) {
      return false;
    }
    long age = now() - head.arrival;
    return head.kind == EventView.LOG
        ? !isKnown(head.span) && age < LOG_WAIT_NANOS
        : age < SPAN_WAIT_NANOS;
  }

  private boolean isKnown(QueuedSpan span) {
    return span.unsentStart != null || span.finishes > 0 || open.contains(span.id);
  }

  private void releaseHead() throws IOException {
    Entry head = queue.element();
    QueuedSpan span = head.span;
    if (head.kind == EventView.FINISH) {
      while (!span.unsentLogs.isEmpty()) {
        send(span.unsentLogs.remove());
      }
      send(head);
      span.finishes--;
    } else if (head.kind == EventView.START) {
      send(head);
    } else if (!head.sent) {
      releaseLog(span.unsentLogs.remove());
    }
    queue.remove();
    bytes -= OVERHEAD + head.bytes.length;
    if (--span.entries == 0) {
      spans.remove(span.id);
    }
  }

  private void releaseLog(Entry log) throws IOException {
    QueuedSpan span = log.span;
    if (log.fromOpenTelemetry && !isKnown(span)) {
      leftOut++;
      return;
    }
    if (span.unsentStart != null && !open.contains(span.id)) {
      send(span.unsentStart);
    }
    send(log);
  }

  private void send(Entry entry) throws IOException {
    if (entry.sent) {
      return;
    }
    long before = nanoTime.getAsLong();
    exporter.write(entry.bytes, 0, entry.bytes.length);
    blockedNanos += nanoTime.getAsLong() - before;
    entry.sent = true;
    if (entry.kind == EventView.START) {
      entry.span.unsentStart = null;
    }
    track(entry.kind, entry.span.id);
  }

  private void track(char kind, Id id) {
    if (kind == EventView.START) {
      open.add(id);
    } else if (kind == EventView.FINISH) {
      open.remove(id);
    }
  }

  private long now() {
    return nanoTime.getAsLong() - blockedNanos;
  }

  private synchronized long tick() {
    if (closed.getCount() == 0) {
      return Background.END;
    }
    try {
      releaseDue();
      return TICK_NANOS;
    } catch (IOException e) {
      failure = e;
      return Background.END;
    }
  }

  /** Stops the timer. It takes no lock, because the timer may be blocked in the exporter. */
  @Override
  public void close() {
    closed.countDown();
  }
}
