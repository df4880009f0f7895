package io.tlog.internal.pattern;

import io.tlog.internal.text.PrintedTexts;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * What a stretch of a line varies with. Most of a usual pattern varies with only the time, the
 * level, the thread or the logger. Such a stretch is printed once for each value, with its widths,
 * colours and the literal text around it, and after that only copied.
 */
enum Varies {
  NEVER,
  WITH_MILLISECOND,
  WITH_LEVEL,
  WITH_THREAD,
  WITH_LOGGER,
  ALWAYS;

  static Varies of(Word word) {
    Varies own =
        switch (Words.usualName(word)) {
          case "date", "epoch", "relative" -> WITH_MILLISECOND;
          case "level", "highlight" -> WITH_LEVEL;
          case "clr" -> Colours.followsLevel(word) ? WITH_LEVEL : NEVER;
          case "thread" -> WITH_THREAD;
          case "logger" -> WITH_LOGGER;
          case "", "n", "nopex", "contextName", "applicationName", "property" -> NEVER;
          default -> word.group() != null ? NEVER : ALWAYS;
        };
    return Stream.ofNullable(word.group())
        .flatMap(List::stream)
        .map(Varies::of)
        .reduce(own, Varies::and);
  }

  Varies and(Varies other) {
    return this == NEVER || this == other ? other : other == NEVER ? this : ALWAYS;
  }

  /** Returns a part that writes the same as this one, which varies in this way. */
  Part remember(Part part) {
    return switch (this) {
      case NEVER -> {
        Bytes text = new Bytes(0);
        part.write(new EventView(), text);
        yield Part.of(text.toArray());
      }
      case WITH_MILLISECOND -> new ByNumber(part, 1, Dates::millis);
      case WITH_LEVEL -> new ByNumber(part, 8, EventView::level);
      case WITH_THREAD -> byText(Key.THREAD, part);
      case WITH_LOGGER -> byText(Key.LOGGER, part);
      case ALWAYS -> part;
    };
  }

  private static Part byText(Key key, Part part) {
    PrintedTexts known = new PrintedTexts();
    return (log, out) -> {
      if (!log.has(key)) {
        part.write(log, out);
      } else if (!known.write(log.bytes(), log.at(key), out)) {
        int start = out.size();
        part.write(log, out);
        known.remember(log.bytes(), log.at(key), out, start);
      }
    };
  }

  private static final class ByNumber implements Part {
    private final Part part;
    private final ToLongFunction<EventView> number;
    private final long[] numbers;
    private final Bytes[] printed;

    /** The count of slots is a power of two. */
    ByNumber(Part part, int slots, ToLongFunction<EventView> number) {
      this.part = part;
      this.number = number;
      numbers = new long[slots];
      printed = new Bytes[slots];
      Arrays.fill(numbers, Long.MIN_VALUE);
      Arrays.setAll(printed, unused -> new Bytes(0));
    }

    @Override
    public void write(EventView log, Bytes out) {
      long now = number.applyAsLong(log);
      int slot = (int) now & (numbers.length - 1);
      Bytes text = printed[slot];
      if (numbers[slot] != now) {
        numbers[slot] = Long.MIN_VALUE;
        text.setSize(0);
        part.write(log, text);
        numbers[slot] = now;
      }
      out.add(text.array(), 0, text.size());
    }
  }
}
