package io.tlog.spi;

import io.tlog.Event;
import io.tlog.Level;
import io.tlog.internal.support.Pool;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.io.IOException;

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
  private static final Pool<Loan> POOL =
      new Pool<>() {
        @Override
        protected Loan create() {
          return new Loan();
        }
      };

  private final EventView view = new EventView();
  private final ValueView message = new ValueView(view);
  private final ValueView loggerName = new ValueView(view);
  private final ValueView key = new ValueView(view);
  private final ValueView value = new ValueView(view);
  private int fieldsRead;
  private int labelsRead;

  private static final class Loan extends Pool.Entry {
    final EventCursor cursor = new EventCursor();
  }

  private EventCursor() {}

  static void lend(byte[] event, int offset, CursorSink sink) throws IOException {
    Loan loan = POOL.acquire();
    try {
      EventCursor cursor = loan.cursor;
      cursor.view.parse(event, offset);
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
    return message.at(view.at(Key.MESSAGE));
  }

  /** Returns the logger's name. It is a string, or null if absent. */
  public ValueView loggerName() {
    return loggerName.at(view.at(Key.LOGGER));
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
    key.atKey(pair);
    value.at(pair == Cbor.ABSENT ? pair : Cbor.skip(view.bytes(), pair));
    return pair != Cbor.ABSENT;
  }
}
