package io.tlog.cli.view;

import io.tlog.Id;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.mapping.SpanPairer;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes spans of events, in the terms that the views need. A span that was delivered twice counts
 * once, and the oldest open spans end unfinished when they take too much of the heap.
 */
public final class Spans {
  /** How much one table of open spans may take. A command has up to three of them. */
  public static final long MOST_OPEN_BYTES = Runtime.getRuntime().maxMemory() / 8;

  private static final int OVERHEAD = 96;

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

    public String state() {
      return failed ? "failed" : unfinished ? "unfinished" : "ok";
    }

    public List<Fields.Line> recordedEvents() {
      return Fields.recorded(events.get(events.size() - 1), true);
    }
  }

  /** Takes each span as it ends. */
  public interface Listener {
    void accept(Paired span) throws IOException;
  }

  private final Listener listener;
  private final int mostOpen;
  private final SpanPairer<SpanPairer.Open, IOException> pairer =
      new SpanPairer<>(this::newEntry, this::ended);
  private final MappedSpan mapped = new MappedSpan();
  private final RecentIds seen = new RecentIds();
  private final RecentIds givenUp = new RecentIds();
  private long openBytes;
  private int addedBytes;

  public Spans(Listener listener) {
    this(Integer.MAX_VALUE, listener);
  }

  /** Past that many open spans, the oldest is given up. */
  public Spans(int mostOpen, Listener listener) {
    this.listener = listener;
    this.mostOpen = mostOpen;
  }

  public static Id traceOf(EventView event) {
    return new Id(event.high(event.traceKey()), event.low(event.traceKey()));
  }

  public void add(EventView event) throws IOException {
    char kind = event.kind();
    if (event.has(Key.SPAN)
        && (kind == EventView.START || kind == EventView.FINISH)
        && isCounted(event, kind)) {
      return;
    }
    addedBytes = event.length();
    pairer.add(event, mostOpen);
    while (openBytes > MOST_OPEN_BYTES) {
      tellOfTooManyOpen();
      SpanPairer.Open oldest = pairer.oldest();
      givenUp.add(oldest.id(), 0);
      pairer.end(oldest, null);
    }
  }

  /** The time is compared too, because Zipkin gives a client's and a server's span one id. */
  private boolean isCounted(EventView event, char kind) {
    long id = event.high(Key.SPAN);
    return !seen.add(id, event.low(Key.SPAN) + RecentIds.mix(2 * event.time() + kind))
        || (kind == EventView.FINISH
            && givenUp.contains(id, 0)
            && pairer.find(event, Key.SPAN) == null);
  }

  public static void tellOfTooManyOpen() {
    Notices.warn(
        "open spans",
        "too many spans are open at once, so the oldest count as unfinished; give Java more with JAVA_TOOL_OPTIONS=-Xmx2g");
  }

  private SpanPairer.Open newEntry() {
    openBytes += OVERHEAD + addedBytes;
    return new SpanPairer.Open();
  }

  private void ended(MappedSpan span, SpanPairer.@Nullable Open entry) throws IOException {
    openBytes -= entry == null ? 0 : OVERHEAD + entry.startBytes();
    emit(span);
  }

  /** Shows the listener a span that is still open, as it is so far. */
  public void preview(EventView start) throws IOException {
    emit(mapped.of(start, null, start.time()));
  }

  /** Gives up the spans that are still open. */
  public void end() throws IOException {
    pairer.giveUp(span -> true);
  }

  private void emit(MappedSpan span) throws IOException {
    EventView first = span.first();
    EventView finish = span.finish();
    listener.accept(
        new Paired(
            traceOf(first),
            first.high(Key.SPAN),
            first.high(Key.PARENT),
            span.name(),
            Fields.service(first),
            span.startTime(),
            span.endTime(),
            finish != null && finish.failed(),
            finish == null,
            finish == null || finish == first ? List.of(first) : List.of(first, finish)));
  }
}
