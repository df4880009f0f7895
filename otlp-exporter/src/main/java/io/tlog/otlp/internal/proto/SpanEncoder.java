package io.tlog.otlp.internal.proto;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedAttributes;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otlp.internal.config.RecordLimits;

/** Writes a {@code Span}, as an element of {@code ScopeSpans}. Each result is reused. */
public final class SpanEncoder {
  private static final int HAS_IS_REMOTE = 0x100;

  /** The logs that a span has gathered, already encoded as its events. */
  public static final class Logs {
    public static final Logs NONE = new Logs();

    public final Bytes events = new Bytes(0);
    public int eventCount;
    public int droppedEvents;

    /** How many of the events are released logs, which the limit on events does not count. */
    public int heldEvents;
  }

  private final RecordLimits configured;
  private final ProtoWriter out = new ProtoWriter();
  private final MappedAttributes attributes = new MappedAttributes();

  public SpanEncoder(RecordLimits limits) {
    configured = limits;
  }

  public Bytes spanEvent(EventView log, long fallbackTime) {
    out.reset();
    event(
        MappedSpan.timeOfLog(log, fallbackTime),
        MappedSpan.eventName(log),
        attributes.ofSpanEvent(log),
        MappedSpan.dropped(log, "attributes"),
        configured.forEvent(log));
    return out;
  }

  public Bytes span(MappedSpan span, Logs logs) {
    RecordLimits limits = configured.forEvent(span.first());
    write(span, logs, limits, false);
    for (int i = 0;
        out.size() > ValueEncoder.RECORD_BYTES && i < ValueEncoder.SHRINKING.size();
        i++) {
      write(span, logs, limits.shrunkTo(ValueEncoder.SHRINKING.get(i)), limits.span().count() > 0);
    }
    return out;
  }

  private void write(MappedSpan span, Logs logs, RecordLimits limits, boolean marked) {
    EventView first = span.first();
    Key trace = first.traceKey();
    out.reset();
    int record = out.beginLong(2);
    out.traceId(1, first.high(trace), first.low(trace));
    out.spanId(2, first.high(Key.SPAN));
    out.text(3, first.bytes(), first.at(Key.TRACE_STATE));
    if (first.high(Key.PARENT) != 0) {
      out.spanId(4, first.high(Key.PARENT));
    }
    EventView named = span.latest(Key.MESSAGE);
    if (named.has(Key.MESSAGE)) {
      out.text(5, named.bytes(), named.at(Key.MESSAGE));
    } else {
      out.string(5, span.name());
    }
    out.number(6, span.kind());
    out.fixed64(7, span.startTime());
    out.fixed64(8, span.endTime());
    int overLimit =
        span.isWhole() && MappedAttributes.areTheFields(first)
            ? ValueEncoder.fields(out, 9, first, limits.span())
            : ValueEncoder.attributes(out, 9, span.attributes(attributes), limits.span());
    if (marked) {
      ValueEncoder.markTruncated(out, 9, span.attributes(attributes), limits.span());
    }
    if (overLimit + logs.eventCount + logs.droppedEvents > 0 || span.hasDetails()) {
      details(span, logs, limits, overLimit);
    }
    out.fixed32(16, flags(first.flags()));
    out.endLong(record);
  }

  private void details(MappedSpan span, Logs logs, RecordLimits limits, int overLimit) {
    out.count(10, overLimit + span.dropped("attributes"));
    out.count(12, events(span, logs, limits) + span.dropped("events"));
    out.count(14, links(span.latest(Key.LINKS), limits) + span.dropped("links"));
    int status = out.begin(15);
    out.string(2, span.statusMessage());
    out.number(3, span.statusCode());
    out.end(status);
  }

  private static int flags(int ours) {
    return (ours & 0xFF)
        | ((ours & EventView.PARENT_PLACE_UNKNOWN) != 0
            ? 0
            : HAS_IS_REMOTE | (ours & EventView.REMOTE_PARENT));
  }

  /** Returns how many were dropped. The exception is kept even past the limit, unless that is 0. */
  private int events(MappedSpan span, Logs logs, RecordLimits limits) {
    EventView failed = span.withException();
    int room =
        (int)
                Math.min(
                    Integer.MAX_VALUE,
                    limits.events() + (limits.events() > 0 ? (long) logs.heldEvents : 0))
            - (failed == null ? 0 : 1);
    EventView source = span.latest(Key.EVENTS);
    byte[] b = source.bytes();
    int[] recorded = Cbor.elements(b, source.at(Key.EVENTS));
    int written = 0;
    for (; written < recorded.length && written < room; written++) {
      int event = recorded[written];
      event(
          Cbor.integer(b, Cbor.member(b, event, "time"), 0),
          Cbor.text(b, Cbor.member(b, event, "name"), ""),
          attributesOf(b, event),
          droppedOf(b, event),
          limits);
    }
    ProtoReader gathered =
        logs.eventCount == 0 ? null : new ProtoReader(logs.events.array(), 0, logs.events.size());
    for (; gathered != null && written < room && gathered.next(); written++) {
      out.bytes(11, logs.events.array(), gathered.start(), gathered.length());
    }
    if (failed != null && room >= 0) {
      event(span.endTime(), MappedSpan.EXCEPTION_EVENT, attributes.ofException(failed), 0, limits);
    }
    return recorded.length + logs.eventCount - written + logs.droppedEvents + (room < 0 ? 1 : 0);
  }

  private void event(long time, String name, FieldList pairs, int dropped, RecordLimits limits) {
    int event = out.begin(11);
    out.fixed64(1, time);
    out.string(2, name);
    out.count(4, ValueEncoder.attributes(out, 3, pairs, limits.event()) + dropped);
    out.end(event);
  }

  /** Returns how many were dropped. */
  private int links(EventView source, RecordLimits limits) {
    byte[] b = source.bytes();
    int[] links = Cbor.elements(b, source.at(Key.LINKS));
    int kept = Math.min(links.length, limits.links());
    for (int i = 0; i < kept; i++) {
      int link = out.begin(13);
      out.traceId(
          1,
          MappedSpan.idHalf(b, links[i], "trace", 0),
          MappedSpan.idHalf(b, links[i], "trace", 1));
      out.spanId(2, MappedSpan.idHalf(b, links[i], "span", 0));
      out.text(3, b, Cbor.member(b, links[i], "state"));
      out.count(
          5,
          ValueEncoder.attributes(out, 4, attributesOf(b, links[i]), limits.link())
              + droppedOf(b, links[i]));
      out.fixed32(6, flags((int) Cbor.integer(b, Cbor.member(b, links[i], "flags"), 0)));
      out.end(link);
    }
    return links.length - kept;
  }

  private FieldList attributesOf(byte[] b, int map) {
    return attributes.ofMap(b, Cbor.member(b, map, "attributes"));
  }

  private static int droppedOf(byte[] b, int map) {
    return (int) Cbor.integer(b, Cbor.member(b, map, "dropped"), 0);
  }
}
