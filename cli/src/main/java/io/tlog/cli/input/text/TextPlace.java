package io.tlog.cli.input.text;

import io.tlog.cli.keys.Timestamps;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import org.jspecify.annotations.Nullable;

/**
 * What a follower needs to keep its place in text. It counts lines and not logs, because a log may
 * have more lines when it is read again.
 *
 * @param lines how many lines the log has that are not blank
 * @param first the log's first line, with the time of its wrapper or of the JSON beside it
 * @param firstHeader the input's first line with a time and a level, unless JSON came before it
 */
public record TextPlace(long lines, Mark first, @Nullable Mark firstHeader) {
  /**
   * A line that a file is known by. Nothing assumed goes into it, so it is the same on another day
   * and in another zone.
   *
   * @param dated whether it has a date, without which the next day's file may begin alike
   */
  public record Mark(String line, long time, boolean dated) {}

  /** Returns the place of a log that was made of text and then stored, or null for any other. */
  public static @Nullable TextPlace ofStored(EventView log) {
    if (!Cbor.textEquals(log.bytes(), log.at(Key.ORIGIN), Header.ORIGIN)) {
      return null;
    }
    String text = log.text(Key.MESSAGE);
    boolean timed = log.has(Key.TIME);
    return new TextPlace(
        Math.max(1, text.lines().count()),
        new Mark(text.lines().findFirst().orElse(""), timed ? log.time() : Timestamps.NONE, timed),
        null);
  }
}
