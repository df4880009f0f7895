package io.tlog.spi;

import io.tlog.Event;
import io.tlog.Level;
import io.tlog.internal.pipeline.Cursors;
import io.tlog.internal.support.Pool;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.RecordSink;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A read-only view of one event's bytes, which walks its fields and labels in place. It is valid
 * only during the call of {@link CursorSink#write(EventCursor)} that was given it.
 *
 * <pre>{@code
 * while (event.nextField()) {
 *   if (event.key().is("status")) {
 *     status = event.value().asLong();
 *   }
 * }
 * }</pre>
 *
 * <p>No method allocates but {@link #toEvent}. A key may come more than once, and then its last
 * value counts.
 */
public final class EventCursor {
  private static final Level[] LEVELS = Level.values();
  private static final EventView NO_EVENT = new EventView();
  private static final Pool<Loan> POOL =
      new Pool<>() {
        @Override
        protected Loan create() {
          return new Loan();
        }
      };

  static {
    Cursors.install(
        new Cursors() {
          @Override
          protected RecordSink lendingTo(CursorSink sink) {
            return event -> lend(event, sink);
          }
        });
  }

  private EventView view = NO_EVENT;
  private final ValueView message = new ValueView();
  private final ValueView loggerName = new ValueView();
  private final ValueView key = new ValueView();
  private final ValueView value = new ValueView();
  private int fieldsRead;
  private int labelsRead;

  private static final class Loan extends Pool.Entry {
    final EventCursor cursor = new EventCursor();
  }

  private EventCursor() {}

  static void lend(byte[] event, int offset, CursorSink sink) throws IOException {
    EventView view = EventView.borrow();
    try {
      lend(view.parse(event, offset), sink);
    } finally {
      view.release();
    }
  }

  private static void lend(EventView event, CursorSink sink) throws IOException {
    Loan loan = POOL.acquire();
    try {
      EventCursor cursor = loan.cursor;
      if (cursor.view != event) { // Skips the collector's write barrier in the usual case.
        cursor.view = event;
      }
      cursor.fieldsRead = 0;
      cursor.labelsRead = 0;
      cursor.moveTo(Cbor.ABSENT);
      sink.write(cursor);
    } finally {
      loan.release();
    }
  }

  /** Returns what this event records. */
  public Event.Kind kind() {
    return switch (view.kind()) {
      case EventView.START -> Event.Kind.SPAN_START;
      case EventView.FINISH -> Event.Kind.SPAN_FINISH;
      case EventView.METRIC -> Event.Kind.METRIC;
      default -> Event.Kind.LOG;
    };
  }

  /** Returns the time in nanoseconds since the epoch, or 0 for a raw event. */
  public long epochNanos() {
    return view.time();
  }

  /** Returns the level, which is info for a span or a metric. */
  public Level level() {
    return LEVELS[view.level() - Level.TRACE.number()];
  }

  /** Returns the message, or the name of a span or metric. It is a string, or null if absent. */
  public ValueView message() {
    return message.at(view.bytes(), view.at(Key.MESSAGE));
  }

  /** Returns the logger's name. It is a string, or null if absent. */
  public ValueView loggerName() {
    return loggerName.at(view.bytes(), view.at(Key.LOGGER));
  }

  /** Returns the first 8 bytes of the trace id, or 0 outside a span. */
  public long traceIdHigh() {
    return view.high(view.traceKey());
  }

  /** Returns the last 8 bytes of the trace id, or 0 outside a span. */
  public long traceIdLow() {
    return view.low(view.traceKey());
  }

  /** Returns the span id, or 0 outside a span. */
  public long spanId() {
    return view.high(Key.SPAN);
  }

  /** Returns how long the span took if this is a finish, and otherwise 0. */
  public long elapsedNanos() {
    return view.integer(Key.ELAPSED, 0);
  }

  /** Whether this is the finish of a span that failed. */
  public boolean failed() {
    return view.kind() == EventView.FINISH && view.failed();
  }

  /**
   * Returns the exception that the call itself was given, as the object and not its encoded form.
   * Of several, it is the first. It is null if there was none, and for an event that was kept as
   * bytes on its way: a log that was held, one from OpenTelemetry's SDK, or one read from a file.
   * It is also null if a mask has hidden a part of its messages.
   */
  public @Nullable Throwable throwable() {
    return view.throwable();
  }

  /** Moves to the next field, and returns whether there was one. */
  public boolean nextField() {
    return moveTo(fieldsRead < view.fieldCount() ? view.field(fieldsRead++) : Cbor.ABSENT);
  }

  /** Moves to the next label, and returns whether there was one. */
  public boolean nextLabel() {
    return moveTo(labelsRead < view.labelCount() ? view.label(labelsRead++) : Cbor.ABSENT);
  }

  /** Returns the key of the field or label that the cursor is at, until the cursor moves. */
  public ValueView key() {
    return key;
  }

  /** Returns the value of the field or label that the cursor is at, until the cursor moves. */
  public ValueView value() {
    return value;
  }

  /** Returns a copy of the whole event, which stays valid after the call. */
  public Event toEvent() {
    return Event.parse(view.bytes(), view.offset(), view.length());
  }

  private boolean moveTo(int pair) {
    key.atKey(view.bytes(), pair);
    value.at(view.bytes(), pair == Cbor.ABSENT ? pair : Cbor.skip(view.bytes(), pair));
    return pair != Cbor.ABSENT;
  }
}
