package io.tlog.internal.ez;

import io.tlog.internal.wire.Bytes;
import java.util.Arrays;

/**
 * Compresses each write against the last MiB of earlier ones.
 *
 * <p>A literal never holds the stream's magic, so a reader can take the magic as a sure sign of a
 * new stream, even in the middle of an element that a crash cut short.
 */
public final class EzEncoder {
  private static final int WINDOW_LOG = 20;
  private static final int WINDOW = 1 << WINDOW_LOG;
  private static final int HASH_BITS = 14;
  private static final int MIN_MATCH = 4;

  /** Two candidates for each hash, the newer first; an entry is a position in history plus one. */
  private final int[] table = new int[2 << HASH_BITS];

  private final Bytes history = new Bytes(4096);
  private boolean started;

  /** The distance of the last copy. Events repeat their shape, so it often fits again. */
  private int lastDistance;

  private int matchDistance;

  /** Makes the next write begin a new stream. */
  public void reset() {
    started = false;
  }

  public void compress(byte[] b, int offset, int length, Bytes out) {
    if (!started) {
      started = true;
      history.setSize(0);
      lastDistance = 0;
      Arrays.fill(table, 0);
      out.add(Ez.MAGIC);
      out.addLittleEndian(0x1080 | (WINDOW_LOG << 16), 3);
    }
    if (history.size() > 2 * WINDOW) {
      slide();
    }
    int literal = history.size();
    history.add(b, offset, length);
    history.reserve(16);
    byte[] h = history.array();
    int end = history.size();
    int at = literal;
    while (at + MIN_MATCH <= end) {
      int match = longestMatch(h, at, end);
      if (match < MIN_MATCH) {
        at++;
        continue;
      }
      int distance = matchDistance;
      while (at > literal && at > distance && h[at - 1] == h[at - 1 - distance]) {
        at--;
        match++;
      }
      literal(h, literal, at, out);
      copy(match, distance, out);
      lastDistance = distance;
      at += match;
      literal = at;
    }
    literal(h, literal, end, out);
  }

  private int longestMatch(byte[] h, int at, int end) {
    int slot = (((int) Bytes.littleEndian(h, at) * 0x9E3779B1) >>> (32 - HASH_BITS)) * 2;
    int newer = table[slot];
    int older = table[slot + 1];
    table[slot + 1] = newer;
    table[slot] = at + 1;
    int best = better(h, at, end, lastDistance, 0);
    if (newer > 0 && at + 1 - newer != lastDistance) {
      best = better(h, at, end, at + 1 - newer, best);
    }
    return older > 0 ? better(h, at, end, at + 1 - older, best) : best;
  }

  private int better(byte[] h, int at, int end, int distance, int best) {
    if (distance <= 0 || distance > at || distance >= WINDOW) {
      return best;
    }
    int length = 0;
    long difference = 0;
    while (at + length < end
        && (difference =
                Bytes.littleEndian(h, at + length) ^ Bytes.littleEndian(h, at + length - distance))
            == 0) {
      length += 8;
    }
    length =
        Math.min(
            end - at, length + (difference == 0 ? 0 : Long.numberOfTrailingZeros(difference) >> 3));
    // A far copy takes more bytes to write, so it has to be longer to pay.
    int worthwhile = distance < 256 ? MIN_MATCH : distance < 65536 ? MIN_MATCH + 2 : MIN_MATCH + 4;
    if (length <= best || length < worthwhile) {
      return best;
    }
    matchDistance = distance;
    return length;
  }

  private void slide() {
    int shift = history.size() - WINDOW;
    System.arraycopy(history.array(), shift, history.array(), 0, WINDOW);
    history.setSize(WINDOW);
    for (int i = 0; i < table.length; i++) {
      table[i] = Math.max(0, table[i] - shift);
    }
  }

  private static void literal(byte[] h, int from, int to, Bytes out) {
    int start = from;
    for (int at = from; at < to; at++) {
      if (at == to - 1 || Ez.isMagic(h, at, to)) {
        number(0, Ez.DIRECT_LENGTHS, at + 1 - start, out);
        out.add(h, start, at + 1 - start);
        start = at + 1;
      }
    }
  }

  private static void copy(int length, int distance, Bytes out) {
    number(Ez.COPY, Ez.DIRECT_LENGTHS, length, out);
    if (distance < length) {
      out.add(Ez.LONG_OFFSET);
    }
    number(0, Ez.DIRECT_OFFSETS, distance < length ? distance : distance - length, out);
  }

  private static void number(int type, int direct, int value, Bytes out) {
    long rest = (long) value - direct;
    if (rest < 0) {
      out.add(type | value);
    } else if (rest < 0x100) {
      out.addLittleEndian(type | direct | (rest << 8), 2);
    } else if (rest < 0x10100) {
      out.addLittleEndian(type | (direct + 1) | ((rest - 0x100) << 8), 3);
    } else {
      out.addLittleEndian(type | (direct + 2) | ((rest - 0x10100) << 8), 5);
    }
  }
}
