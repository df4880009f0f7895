package io.tlog.internal.span;

import io.tlog.Id;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads and writes W3C Trace Context and Baggage, and reads Go tlog's header. */
final class TraceHeaders {
  private static final Pattern TRACEPARENT =
      Pattern.compile(
          "(?!ff)([0-9a-f]{2})-([0-9a-f]{16})([0-9a-f]{16})-([0-9a-f]{16})-([0-9a-f]{2})(-.*)?");
  private static final Pattern STATE_MEMBER =
      Pattern.compile("[a-z0-9][a-z0-9_*/@-]{0,255}=[ -~&&[^,=]]{1,256}");
  private static final int MOST_STATE_MEMBERS = 32;

  /** Sampled, and random. Flags that this version does not define must not be passed on. */
  private static final int KNOWN_FLAGS = 3;

  private TraceHeaders() {}

  static String baggage(Function<String, @Nullable String> headers) {
    try {
      String header = headers.apply("baggage");
      return header == null ? "" : BaggageHeader.sanitize(header);
    } catch (RuntimeException e) {
      return ""; // A lookup that throws for a missing header must not cost the parent.
    }
  }

  static @Nullable Frame parent(Function<String, @Nullable String> headers) {
    try {
      String traceparent = headers.apply("traceparent");
      if (traceparent != null) {
        return parseTraceparent(traceparent.strip(), headers.apply("tracestate"));
      }
      for (String name : List.of("Traceid", "X-Traceid", "traceid", "x-traceid")) {
        String text = headers.apply(name);
        if (text != null) {
          Id id = Id.parse(text.strip());
          return id.high() == 0
              ? null
              : new Frame(
                  id.high(), id.low(), id.high(), EventView.SAMPLED | EventView.REMOTE_PARENT, "");
        }
      }
      return null;
    } catch (RuntimeException e) {
      return null; // What a client sends must not fail its request, nor fill standard error.
    }
  }

  static @Nullable Frame parseTraceparent(String text, @Nullable String state) {
    Matcher parts = TRACEPARENT.matcher(text);
    if (!parts.matches() || (parts.group(1).equals("00") && parts.group(6) != null)) {
      return null;
    }
    long high = HexFormat.fromHexDigitsToLong(parts.group(2));
    long low = HexFormat.fromHexDigitsToLong(parts.group(3));
    long span = HexFormat.fromHexDigitsToLong(parts.group(4));
    int flags = (HexFormat.fromHexDigits(parts.group(5)) & KNOWN_FLAGS) | EventView.REMOTE_PARENT;
    return (high | low) == 0 || span == 0
        ? null
        : new Frame(high, low, span, flags, state == null ? "" : validState(state));
  }

  /**
   * Returns the state without its optional spaces, or nothing if any of it is wrong. Of a repeated
   * key it keeps the first member, which is the newest.
   */
  private static String validState(String state) {
    List<String> members = Text.split(state, ',');
    if (members.size() > MOST_STATE_MEMBERS) {
      return "";
    }
    Map<String, String> byKey = new LinkedHashMap<>();
    for (String member : members) {
      if (!STATE_MEMBER.matcher(member).matches()) {
        return "";
      }
      byKey.putIfAbsent(member.substring(0, member.indexOf('=')), member);
    }
    return String.join(",", byKey.values());
  }

  static String traceparent(Frame frame) {
    return "00-"
        + frame.traceIdHex()
        + "-"
        + frame.spanIdHex()
        + "-"
        + HexFormat.of().toHexDigits((byte) frame.flags);
  }

  static void inject(Frame frame, BiConsumer<String, String> headers) {
    headers.accept("traceparent", traceparent(frame));
    if (!frame.traceState.isEmpty()) {
      headers.accept("tracestate", frame.traceState);
    }
  }
}
