package io.tlog.otel.internal.api;

import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanId;
import io.opentelemetry.api.trace.TraceFlags;
import io.opentelemetry.api.trace.TraceId;
import io.opentelemetry.api.trace.TraceState;
import io.opentelemetry.api.trace.TraceStateBuilder;
import io.tlog.internal.span.Frame;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.util.List;
import java.util.StringJoiner;

/** Converts ids between numbers and the API's text. */
public final class SpanContexts {
  private SpanContexts() {}

  public static SpanContext of(long traceHigh, long traceLow, long span, int flags, String state) {
    String traceId = TraceId.fromLongs(traceHigh, traceLow);
    TraceFlags traceFlags = TraceFlags.fromByte((byte) flags);
    return (flags & EventView.REMOTE_PARENT) != 0
        ? SpanContext.createFromRemoteParent(
            traceId, SpanId.fromLong(span), traceFlags, traceState(state))
        : SpanContext.create(traceId, SpanId.fromLong(span), traceFlags, traceState(state));
  }

  public static SpanContext of(Frame frame) {
    return of(frame.traceHigh, frame.traceLow, frame.spanId, frame.flags, frame.traceState);
  }

  public static Frame toFrame(SpanContext ids) {
    return new Frame(traceHigh(ids), traceLow(ids), span(ids), flags(ids), state(ids));
  }

  /** Returns the span that an event is in. */
  public static SpanContext of(EventView event) {
    Key trace = event.traceKey();
    return !event.has(Key.SPAN)
        ? SpanContext.getInvalid()
        : of(
            event.high(trace),
            event.low(trace),
            event.high(Key.SPAN),
            event.flags() & 0xFF,
            event.text(Key.TRACE_STATE));
  }

  public static SpanContext ofLink(byte[] b, int link) {
    return of(
        MappedSpan.idHalf(b, link, "trace", 0),
        MappedSpan.idHalf(b, link, "trace", 1),
        MappedSpan.idHalf(b, link, "span", 0),
        (int) Cbor.integer(b, Cbor.member(b, link, "flags"), 0),
        Cbor.text(b, Cbor.member(b, link, "state"), ""));
  }

  public static long traceHigh(SpanContext context) {
    return number(context.getTraceId(), 0);
  }

  public static long traceLow(SpanContext context) {
    return number(context.getTraceId(), 16);
  }

  public static long span(SpanContext context) {
    return number(context.getSpanId(), 0);
  }

  /** Reads sixteen hex digits, which the API has already checked. */
  @SuppressWarnings("deprecation") // It drops each character's high byte, which here is zero.
  private static long number(String id, int from) {
    byte[] digits = new byte[16];
    id.getBytes(from, from + 16, digits, 0);
    return (eightDigits(Bytes.bigEndian(digits, 0)) << 32)
        | eightDigits(Bytes.bigEndian(digits, 8));
  }

  /**
   * Gives each byte its digit's value, and then draws them together, each step in all lanes at
   * once.
   */
  private static long eightDigits(long word) {
    long nibbles = (word & 0x0F0F_0F0F_0F0F_0F0FL) + 9 * ((word >>> 6) & 0x0101_0101_0101_0101L);
    long bytes = (nibbles | (nibbles >>> 4)) & 0x00FF_00FF_00FF_00FFL;
    long halves = (bytes | (bytes >>> 8)) & 0x0000_FFFF_0000_FFFFL;
    return (halves | (halves >>> 16)) & 0xFFFF_FFFFL;
  }

  public static int flags(SpanContext context) {
    return (context.getTraceFlags().asByte() & 0xFF)
        | (context.isRemote() ? EventView.REMOTE_PARENT : 0);
  }

  public static String state(SpanContext context) {
    if (context.getTraceState().isEmpty()) {
      return "";
    }
    StringJoiner text = new StringJoiner(",");
    context.getTraceState().forEach((key, value) -> text.add(key + "=" + value));
    return text.toString();
  }

  private static TraceState traceState(String text) {
    if (text.isEmpty()) {
      return TraceState.getDefault();
    }
    TraceStateBuilder state = TraceState.builder();
    List<String> members = Text.split(text, ',');
    // The builder puts each new member first.
    for (int i = members.size() - 1; i >= 0; i--) {
      String[] member = members.get(i).split("=", 2);
      state.put(member[0], member.length == 2 ? member[1] : "");
    }
    return state.build();
  }
}
