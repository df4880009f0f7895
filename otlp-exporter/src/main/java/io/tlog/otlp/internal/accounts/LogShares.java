package io.tlog.otlp.internal.accounts;

import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.Arrays;

/**
 * Decides which logs a filling queue still takes, so that a storm of one log costs only its own
 * copies.
 *
 * <p>Once the queue is a quarter full, each kind of log is charged for the bytes that it adds. A
 * kind may add no more than a multiple of the room that is left. So the most repeated one is shed
 * first, while there is still room for the rest. A log is of two kinds: a narrow one with its
 * pattern, and a wide one of just its logger and level, which catches messages that were put
 * together by hand. No log gets the last tenth, which is for spans and metrics.
 *
 * <p>Kinds share slots by their hash, and threads race on them with no lock. They are estimates, so
 * a lost update does no harm.
 *
 * <p>Logs are shed as they arrive, because a segment leaves the queue only whole, so copies cannot
 * be taken out later.
 */
public final class LogShares {
  private static final int SLOTS = 1024;
  private static final int NARROW_MULTIPLE = 2;
  private static final int WIDE_MULTIPLE = 6;

  /**
   * Without a pattern, a message is known by this many bytes of its start, with digits left out.
   */
  private static final int MESSAGE_BYTES = 32;

  private final long[] narrow = new long[SLOTS];
  private final long[] wide = new long[SLOTS];

  /** All that has been charged. */
  private long charged;

  /** What becomes of a log. */
  public enum Verdict {
    TAKEN,
    NO_ROOM,
    REPEATED
  }

  /**
   * Judges a log by the queue's sizes.
   *
   * @param mayFillAlone whether a pattern that is all that comes is left to fill the queue
   */
  public Verdict judge(EventView log, long room, long capacity, boolean mayFillAlone) {
    if (room > capacity - capacity / 4) {
      if (charged != 0) {
        charged = 0;
        Arrays.fill(narrow, 0);
        Arrays.fill(wide, 0);
      }
      return Verdict.TAKEN;
    }
    long left = room - capacity / 10;
    int source = hash(log, Key.LOGGER, Integer.MAX_VALUE) * 31 + log.level();
    String pattern = log.pattern();
    int wideSlot = slot(source);
    int narrowSlot =
        slot(
            source * 31
                + (pattern != null ? pattern.hashCode() : hash(log, Key.MESSAGE, MESSAGE_BYTES)));
    if (left <= 0) {
      return Verdict.NO_ROOM;
    }
    if (!(mayFillAlone && narrow[narrowSlot] == charged)
        && (narrow[narrowSlot] > NARROW_MULTIPLE * left || wide[wideSlot] > WIDE_MULTIPLE * left)) {
      return Verdict.REPEATED;
    }
    narrow[narrowSlot] += log.length();
    wide[wideSlot] += log.length();
    charged += log.length();
    if (charged > capacity) {
      forgetHalf(); // More than the queue holds has come, so the older part has left it.
    }
    return Verdict.TAKEN;
  }

  private void forgetHalf() {
    charged /= 2;
    for (int i = 0; i < SLOTS; i++) {
      narrow[i] /= 2;
      wide[i] /= 2;
    }
  }

  private static int hash(EventView log, Key key, int mostBytes) {
    byte[] b = log.bytes();
    int text = log.has(key) ? Cbor.untag(b, log.at(key)) : Cbor.ABSENT;
    int hash = 0;
    if (Cbor.is(b, text, Cbor.TEXT)) {
      int end = Cbor.skip(b, text);
      for (int at = Cbor.body(b, text), taken = 0; at < end && taken < mostBytes; at++) {
        if (b[at] < '0' || b[at] > '9') {
          hash = hash * 31 + b[at];
          taken++;
        }
      }
    }
    return hash;
  }

  private static int slot(int hash) {
    return (hash * 0x9E3779B9) >>> 22;
  }
}
