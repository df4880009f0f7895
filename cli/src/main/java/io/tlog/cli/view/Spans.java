package io.tlog.cli.view;

import io.tlog.Id;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.mapping.SpanPairer;
import java.io.IOException;
import java.util.List;

/** Makes spans of events, in the terms that the views need. */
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

  private final Listener listener;
  private final int mostOpen;
  private final SpanPairer<SpanPairer.Open, IOException> pairer =
      new SpanPairer<>(SpanPairer.Open::new, (span, open) -> emit(span));
  private final MappedSpan mapped = new MappedSpan();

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
    pairer.add(event, mostOpen);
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
