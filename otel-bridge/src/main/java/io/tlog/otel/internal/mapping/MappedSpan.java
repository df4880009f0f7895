package io.tlog.otel.internal.mapping;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.text.Errors;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Key;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A start and a finish as one span. One of the two may be missing, and a finish that carries its
 * start stands for both. It is reused.
 */
public final class MappedSpan {
  public static final String EXCEPTION_EVENT = "exception";

  /** In the order of their numbers in OTLP. */
  public static final List<String> KINDS =
      List.of("unspecified", "internal", "server", "client", "producer", "consumer");

  /** In the order of their numbers in OTLP. */
  public static final List<String> STATUS_CODES = List.of("unset", "ok", "error");

  private static final long DETAILS =
      Key.STATUS.bit | Key.EVENTS.bit | Key.LINKS.bit | Key.DROPPED.bit;

  private @Nullable EventView start;
  private @Nullable EventView finish;
  private long lastTime;

  /** Returns the name that a log has as an event of its span. */
  public static String eventName(EventView log) {
    String name = log.text(log.has(Key.MESSAGE) ? Key.MESSAGE : Key.EVENT_NAME);
    return name.isEmpty() ? "log" : name;
  }

  public static long timeOfLog(EventView log, long fallback) {
    return log.integer(Key.TIME, log.integer(Key.OBSERVED, fallback));
  }

  /** The last time is that of the span's last event, where an unfinished one ends. */
  public MappedSpan of(@Nullable EventView start, @Nullable EventView finish, long lastTime) {
    if (this.start != start
        || this.finish != finish) { // Skips the collector's write barrier in the usual case.
      this.start = start;
      this.finish = finish;
    }
    this.lastTime = lastTime;
    return this;
  }

  /** Whether one record has all of it. */
  public boolean isWhole() {
    return start == finish;
  }

  /** Returns the finish, or null if the span never finished. */
  public @Nullable EventView finish() {
    return finish;
  }

  /** Returns the event that holds the ids, the scope and the resource. */
  public EventView first() {
    return requireNonNull(start != null ? start : finish);
  }

  /** Returns the later of the events that has this key, or else either. */
  public EventView latest(Key key) {
    return finish != null && finish.has(key) ? finish : first();
  }

  public String name() {
    return latest(Key.MESSAGE).has(Key.MESSAGE)
        ? latest(Key.MESSAGE).text(Key.MESSAGE)
        : "(unknown)";
  }

  /** Returns an index in {@link #KINDS}. */
  public int kind() {
    EventView first = first();
    for (int i = 0; first.has(Key.SPAN_KIND) && i < KINDS.size(); i++) {
      if (Cbor.textEquals(first.bytes(), first.at(Key.SPAN_KIND), KINDS.get(i))) {
        return i;
      }
    }
    return 1;
  }

  public long startTime() {
    return start != null && start != finish
        ? start.time()
        : first().time() - first().integer(Key.ELAPSED, 0);
  }

  /** The duration is measured apart from the wall clock, so it outranks the finish's time. */
  public long endTime() {
    if (finish == null) {
      return Math.max(startTime(), lastTime);
    }
    return finish.has(Key.ELAPSED) && !isWhole()
        ? startTime() + finish.integer(Key.ELAPSED, 0)
        : finish.time();
  }

  public FieldList attributes(MappedAttributes attributes) {
    return attributes.ofSpan(
        start,
        finish,
        finish == null ? "tlog.unfinished" : start == null ? "tlog.start_missing" : "");
  }

  /**
   * Whether it may have a status, an exception, events, links or dropped counts. Most have none.
   */
  public boolean hasDetails() {
    return (start != null && (start.keys() & DETAILS) != 0)
        || (finish != null && ((finish.keys() & DETAILS) != 0 || withException() != null));
  }

  /** Returns the finish if it has an error, which makes an {@link #EXCEPTION_EVENT}. */
  public @Nullable EventView withException() {
    return finish != null && finish.errorField() != Cbor.ABSENT ? finish : null;
  }

  /** Returns an index in {@link #STATUS_CODES}. */
  public int statusCode() {
    if (finish == null) {
      return 0;
    }
    return finish.failed()
        ? 2
        : Cbor.textEquals(finish.bytes(), finish.at(Key.STATUS, "code"), "ok") ? 1 : 0;
  }

  public String statusMessage() {
    if (finish == null || finish.has(Key.STATUS)) {
      return finish == null ? "" : Cbor.text(finish.bytes(), finish.at(Key.STATUS, "message"), "");
    }
    return withException() == null
        ? ""
        : Errors.summary(finish.bytes(), MappedAttributes.error(finish));
  }

  /** Returns how many {@code attributes}, {@code events} or {@code links} the source dropped. */
  public int dropped(String what) {
    return dropped(latest(Key.DROPPED), what);
  }

  public static int dropped(EventView event, String what) {
    return (int) Cbor.integer(event.bytes(), event.at(Key.DROPPED, what), 0);
  }

  /** Returns half of an id that is a member of a link or an exemplar, or 0. */
  public static long idHalf(byte[] b, int map, String member, int half) {
    int id = Cbor.member(b, map, member);
    return Cbor.is(b, id, Cbor.BYTES) && Cbor.length(b, id) == 16
        ? Bytes.bigEndian(b, Cbor.body(b, id) + 8 * half)
        : 0;
  }
}
