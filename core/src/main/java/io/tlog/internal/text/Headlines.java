package io.tlog.internal.text;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.RecentMap;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.Map;

/**
 * Words what an event is about. A finish carries no name, so this remembers the spans that it has
 * seen start, and must see events in order.
 */
final class Headlines {
  private static final int MOST_OPEN_SPANS = 10_000;
  private static final int LONGEST_NAME = 200;
  private static final Headline UNKNOWN_SPAN = new Headline("", "a span");

  private final Map<Long, Headline> open = new RecentMap<>(MOST_OPEN_SPANS);

  record Headline(String logger, String text) {}

  Headline of(EventView event) {
    String logger = event.text(Key.LOGGER);
    String message = event.text(Key.MESSAGE);
    if (event.kind() == EventView.START) {
      open.put(event.high(Key.SPAN), new Headline(shorten(logger), shorten(message)));
      return new Headline(logger, message + " started");
    }
    if (event.kind() != EventView.FINISH) {
      return new Headline(logger, message);
    }
    Headline start = requireNonNullElse(open.remove(event.high(Key.SPAN)), UNKNOWN_SPAN);
    String duration =
        event.has(Key.ELAPSED)
            ? (event.failed() ? " after " : " in ") + Text.ofNanos(event.integer(Key.ELAPSED, 0))
            : "";
    return new Headline(
        logger.isEmpty() ? start.logger : logger,
        (message.isEmpty() ? start.text : message)
            + (event.failed() ? " failed" : " finished")
            + duration);
  }

  /** Whether the event's span has a line for its start, which shows the trace's id. */
  boolean knowsSpanOf(EventView event) {
    return open.containsKey(event.high(Key.SPAN));
  }

  private static String shorten(String name) {
    return name.length() > LONGEST_NAME ? name.substring(0, LONGEST_NAME) + "…" : name;
  }

  /**
   * Cuts packages to their first letter, from the left, until the name fits. The class stays whole.
   */
  static String abbreviate(String logger, int width) {
    if (logger.length() <= width) {
      return logger;
    }
    StringBuilder brief = new StringBuilder();
    int from = 0;
    for (int dot = logger.indexOf('.');
        dot > from && brief.length() + logger.length() - from > width;
        dot = logger.indexOf('.', from)) {
      brief.appendCodePoint(logger.codePointAt(from)).append('.');
      from = dot + 1;
    }
    return brief.append(logger, from, logger.length()).toString();
  }
}
