package io.tlog.junit;

import io.tlog.Event;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A finished span: its start and its finish, joined. Two are equal if their ids are. */
public final class LoggedSpan {
  /** How a span ended, as OpenTelemetry has it. */
  public enum Status {
    /** It did not fail, and was given no status. */
    UNSET,
    /** It was marked with {@link io.tlog.Span#succeed}. */
    OK,
    /** It finished with an error, or was marked with {@link io.tlog.Span#fail}. */
    ERROR
  }

  private final Event start;
  private final Event finish;

  /** The spans that were joined with this one, by their keys. */
  private final Map<String, LoggedSpan> all;

  private LoggedSpan(Event start, Event finish, Map<String, LoggedSpan> all) {
    this.start = start;
    this.finish = finish;
    this.all = all;
  }

  static List<LoggedSpan> join(List<Event> events) {
    Map<String, Event> finishes = new HashMap<>();
    for (Event event : events) {
      if (event.kind() == Event.Kind.SPAN_FINISH) {
        finishes.put(key(event), event);
      }
    }
    Map<String, LoggedSpan> spans = new LinkedHashMap<>();
    for (Event event : events) {
      Event finish = event.kind() == Event.Kind.SPAN_START ? finishes.get(key(event)) : null;
      if (finish != null) {
        spans.put(key(event), new LoggedSpan(event, finish, spans));
      }
    }
    return List.copyOf(spans.values());
  }

  private static String key(Event event) {
    return event.traceId() + event.spanId();
  }

  /** Returns the name that it had at its finish. */
  public String name() {
    return finish.message().isEmpty() ? start.message() : finish.message();
  }

  /**
   * Returns the fields of its start and of its finish, typed as by {@link Event#fields}. The later
   * value of a key wins.
   */
  public Map<String, @Nullable Object> fields() {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>(start.fields());
    fields.putAll(finish.fields());
    return Collections.unmodifiableMap(fields);
  }

  /** Returns the parent, if that is one of the same {@link LoggedEvents#spans}. */
  public Optional<LoggedSpan> parent() {
    return Optional.ofNullable(all.get(traceId() + parentSpanId()));
  }

  /** Returns the parent's id in hex, even if it is open or remote, or empty text for a root. */
  public String parentSpanId() {
    return start.parentSpanId();
  }

  /** Returns the trace id in hex. */
  public String traceId() {
    return start.traceId();
  }

  /** Returns the span id in hex, which its logs have as {@link Event#spanId}. */
  public String spanId() {
    return start.spanId();
  }

  /** Returns how it ended. */
  public Status status() {
    return finish.failed()
        ? Status.ERROR
        : ofStatus("code").equals("ok") ? Status.OK : Status.UNSET;
  }

  /** Returns the text given to {@link io.tlog.Span#fail}, or else empty text. */
  public String statusDescription() {
    return ofStatus("message");
  }

  /** Returns how long it took. */
  public Duration elapsed() {
    return finish.elapsed().orElse(Duration.ZERO);
  }

  private String ofStatus(String member) {
    EventView view = new EventView();
    try {
      finish.writeTo((bytes, offset, length) -> view.parse(bytes));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Cbor.text(view.bytes(), view.at(Key.STATUS, member), "");
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LoggedSpan span && key(start).equals(key(span.start));
  }

  @Override
  public int hashCode() {
    return key(start).hashCode();
  }

  @Override
  public String toString() {
    return name() + " " + status() + " " + fields();
  }
}
