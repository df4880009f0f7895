package io.tlog.cli.input.text;

import io.tlog.cli.keys.Role;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import java.util.HexFormat;

/** The trace and span ids that a line names, in the ways that tracers put them into a pattern. */
final class Ids {
  private String trace = "";
  private String span = "";

  /** The application's name, which Sleuth puts before the ids. */
  String service = "";

  /** Takes Boot's {@code trace-span} or Sleuth's {@code app,trace,span}, if the text is one. */
  boolean takeGroup(String text) {
    int dash = text.length() - 17;
    if (dash > 0 && text.charAt(dash) == '-' && isTrace(text.substring(0, dash))) {
      return take(text.substring(0, dash), text.substring(dash + 1));
    }
    if (text.length() == 32 && isTrace(text)) {
      return take(text, "");
    }
    if (text.indexOf(',') < 0) {
      return false;
    }
    String[] parts = text.split(",", 5);
    int first = parts.length == 2 ? 0 : 1;
    if (parts.length > 4 || !take(parts[first].strip(), parts[first + 1].strip())) {
      return false;
    }
    service = first == 0 ? "" : parts[0].strip();
    return true;
  }

  private boolean take(String traceId, String spanId) {
    boolean fits =
        traceId.isEmpty()
            ? spanId.isEmpty()
            : isTrace(traceId) && (spanId.isEmpty() || isSpan(spanId));
    if (fits) {
      trace = traceId;
      span = spanId;
    }
    return fits;
  }

  /** Takes a pair if it is an id. A span's id counts only after its trace's. */
  boolean takePair(String key, String value) {
    if (isTrace(value) && Role.TRACE.keys.contains(key)) {
      trace = value;
      return true;
    }
    if (!trace.isEmpty() && isSpan(value) && Role.SPAN.keys.contains(key)) {
      span = value;
      return true;
    }
    return false;
  }

  void writeTo(EventWriter out) {
    if (trace.isEmpty()) {
      return;
    }
    int half = trace.length() - 16;
    long high = HexFormat.fromHexDigitsToLong(trace, 0, half);
    long low = HexFormat.fromHexDigitsToLong(trace, half, half + 16);
    long spanId = HexFormat.fromHexDigitsToLong(span);
    if ((high | low) != 0 && spanId != 0) {
      out.ids(high, low, spanId);
    } else if ((high | low) != 0) {
      out.id(Key.TRACE, high, low);
    }
  }

  private static boolean isTrace(String text) {
    return (text.length() == 32 || text.length() == 16) && isHex(text, 0, text.length());
  }

  private static boolean isSpan(String text) {
    return text.length() == 16 && isHex(text, 0, 16);
  }

  static boolean isHex(String text, int from, int to) {
    int at = from;
    while (at < Math.min(to, text.length()) && HexFormat.isHexDigit(text.charAt(at))) {
      at++;
    }
    return at == to;
  }
}
