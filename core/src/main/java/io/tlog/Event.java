package io.tlog;

import io.tlog.internal.read.JavaValues;
import io.tlog.internal.text.JsonFormat;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Validator;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One decoded event. It is immutable. */
public final class Event {
  /** What an event records. */
  public enum Kind {
    /** A log. */
    LOG,
    /** The start of a span. */
    SPAN_START,
    /** The finish of a span. */
    SPAN_FINISH,
    /** A metric's value, or an aggregated point. */
    METRIC
  }

  private final EventView view;

  Event(byte[] bytes) {
    view = new EventView().parse(bytes);
  }

  /**
   * Decodes a copy of the bytes, such as those that a {@link Sink} is given.
   *
   * @throws IllegalArgumentException if they are not exactly one event
   */
  public static Event parse(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    byte[] copy = Arrays.copyOfRange(bytes, offset, offset + length);
    if (new Validator().event(copy, 0, length) != length) {
      throw new IllegalArgumentException("the bytes are not exactly one event");
    }
    return new Event(copy);
  }

  /** Returns what this event records. */
  public Kind kind() {
    return switch (view.kind()) {
      case EventView.START -> Kind.SPAN_START;
      case EventView.FINISH -> Kind.SPAN_FINISH;
      case EventView.METRIC -> Kind.METRIC;
      default -> Kind.LOG;
    };
  }

  /** Returns the time, which a raw event lacks. */
  public Optional<Instant> time() {
    return view.has(Key.TIME)
        ? Optional.of(Instant.ofEpochSecond(0, view.time()))
        : Optional.empty();
  }

  /** Returns the level, which is info for a span or a metric. */
  public Level level() {
    return Stream.of(Level.values())
        .filter(level -> level.number() == view.level())
        .findAny()
        .orElseThrow();
  }

  /** Returns the message, or the name of a span or metric. It may be empty. */
  public String message() {
    return view.text(Key.MESSAGE);
  }

  /** Returns the logger's name, which may be empty. */
  public String loggerName() {
    return view.text(Key.LOGGER);
  }

  /** Returns the trace id in hex, or empty text outside a span. */
  public String traceId() {
    Key key = view.traceKey();
    return view.has(key) ? new Id(view.high(key), view.low(key)).toString() : "";
  }

  /** Returns the span id in hex, or empty text outside a span. */
  public String spanId() {
    return firstHalf(Key.SPAN);
  }

  /** Returns the parent's span id in hex, or empty text unless this is the start of a child. */
  public String parentSpanId() {
    return firstHalf(Key.PARENT);
  }

  /** Returns how long the span took, if this is a finish. */
  public Optional<Duration> elapsed() {
    return view.has(Key.ELAPSED)
        ? Optional.of(Duration.ofNanos(view.integer(Key.ELAPSED, 0)))
        : Optional.empty();
  }

  /** Whether this is the finish of a span that failed. */
  public boolean failed() {
    return view.kind() == EventView.FINISH && view.failed();
  }

  /** Returns a metric's value. */
  public OptionalDouble value() {
    return view.has(Key.VALUE)
        ? OptionalDouble.of(Cbor.number(view.bytes(), view.at(Key.VALUE), Double.NaN))
        : OptionalDouble.empty();
  }

  /** Returns the caller, if it was taken. */
  public Optional<Caller> caller() {
    return view.has(Key.CALLER)
        ? Optional.of(JavaValues.caller(view.bytes(), view.at(Key.CALLER)))
        : Optional.empty();
  }

  /** Returns the tags. */
  public List<String> tags() {
    return view.tags();
  }

  /**
   * Returns the fields. A value is null, or a {@code Boolean}, {@code Long}, {@code Double}, {@code
   * BigInteger}, {@code BigDecimal}, {@code String}, {@code byte[]}, {@code Instant}, {@code
   * OffsetDateTime}, {@code Duration}, {@link Id}, {@link Caller}, {@link Secret}, list or map. An
   * exception is a map of {@code type}, {@code message}, {@code stack} and {@code cause}.
   */
  public Map<String, @Nullable Object> fields() {
    return pairs(view.fieldCount(), view::field);
  }

  /** Returns the labels, typed as the fields are. */
  public Map<String, @Nullable Object> labels() {
    return pairs(view.labelCount(), view::label);
  }

  /** Whether something was left out to keep the event within the size limits. */
  public boolean isCut() {
    return view.has(Key.CUT);
  }

  /** Writes this event, unchanged, to a sink. */
  public void writeTo(Sink sink) throws IOException {
    sink.write(view.copy(), 0, view.length());
  }

  /** Returns the event as one line of JSON. */
  @Override
  public String toString() {
    Bytes out = new Bytes(256);
    new JsonFormat(Map.of()).format(view, out);
    out.setSize(out.size() - 1);
    return out.toString();
  }

  private String firstHalf(Key id) {
    return view.high(id) == 0 ? "" : HexFormat.of().toHexDigits(view.high(id));
  }

  private Map<String, @Nullable Object> pairs(int count, IntUnaryOperator keys) {
    Map<String, @Nullable Object> pairs = new LinkedHashMap<>();
    for (int i = 0; i < count; i++) {
      int key = keys.applyAsInt(i);
      pairs.put(
          Key.unescape(Cbor.text(view.bytes(), key, "")),
          JavaValues.read(view.bytes(), Cbor.skip(view.bytes(), key)));
    }
    return pairs;
  }
}
