package io.tlog.logback.internal;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.span.Frame;
import io.tlog.internal.support.Libraries;
import java.io.Serializable;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An event's MDC with the ids of its span, unless the application has entries of those names. Every
 * event gets one, and most are never asked for an id, so nothing is copied or formatted before
 * that.
 */
final class WithIds extends AbstractMap<String, @Nullable String> implements Serializable {
  static final List<String> BOOT_KEYS =
      Libraries.hasSpringStarter() ? List.of("traceId", "spanId") : List.of();
  static final List<String> USUAL_KEYS =
      Stream.concat(Stream.of("trace_id", "span_id"), BOOT_KEYS.stream()).toList();

  /** With the flags where OpenTelemetry's logs have them too. */
  static final List<String> ALL_KEYS =
      Stream.concat(
              USUAL_KEYS.stream(), Stream.of("trace_flags").filter(key -> OtelCapture.WRITES_IDS))
          .toList();

  private final transient Map<String, @Nullable String> own;
  private final transient Frame span;
  private final transient List<String> keys;

  /** Threads may race on it, since either result will do. */
  private transient volatile @Nullable Map<String, @Nullable String> whole;

  /** The frame must hold only ids, because an asynchronous appender keeps the event. */
  WithIds(Map<String, @Nullable String> own, Frame span, List<String> keys) {
    this.own = own;
    this.span = span;
    this.keys = keys;
  }

  /** Returns the span that an MDC names, or {@link Frame#NONE}. */
  static Frame spanIn(Map<String, @Nullable String> mdc) {
    return mdc instanceof WithIds ours
        ? ours.span
        : requireNonNullElse(
            Frame.fromTraceparent(
                "00-"
                    + mdc.get("trace_id")
                    + "-"
                    + mdc.get("span_id")
                    + "-"
                    + mdc.getOrDefault("trace_flags", "01")),
            Frame.NONE);
  }

  /** Returns an MDC without the ids that a log in this span has anyway. */
  static Map<String, @Nullable String> without(Frame span, Map<String, @Nullable String> mdc) {
    Map<String, @Nullable String> rest = mdc instanceof WithIds ours ? ours.own : mdc;
    if (span.isValid()
        && rest.get("trace_id") != null
        && span.traceIdHex().equals(rest.get("trace_id"))) {
      rest = new LinkedHashMap<>(rest);
      rest.keySet().removeAll(ALL_KEYS);
    }
    return rest;
  }

  @Override
  public @Nullable String get(Object key) {
    String value = own.get(key);
    if (value != null || !(key instanceof String name) || !keys.contains(name)) {
      return value;
    }
    return name.equals("trace_flags")
        ? HexFormat.of().toHexDigits((byte) span.flags)
        : name.startsWith("trace") ? span.traceIdHex() : span.spanIdHex();
  }

  @Override
  public boolean containsKey(Object key) {
    return get(key) != null || own.containsKey(key);
  }

  @Override
  public boolean isEmpty() {
    return false;
  }

  @Override
  public Set<Map.Entry<String, @Nullable String>> entrySet() {
    return whole().entrySet();
  }

  private Map<String, @Nullable String> whole() {
    Map<String, @Nullable String> known = whole;
    if (known == null) {
      Map<String, @Nullable String> all = new LinkedHashMap<>(own);
      keys.forEach(key -> all.put(key, get(key)));
      known = Collections.unmodifiableMap(all);
      whole = known;
    }
    return known;
  }

  /** A socket appender's receiver does not have this class. */
  private Object writeReplace() {
    return new LinkedHashMap<>(whole());
  }
}
