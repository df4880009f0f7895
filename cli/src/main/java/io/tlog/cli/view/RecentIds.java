package io.tlog.cli.view;

/**
 * Remembers the latest 150,000 to 300,000 ids that it was given, in at most 4 MiB. It keeps a hash
 * of 64 bits for each, in two tables, and forgets the older table when the newer one is full.
 */
public final class RecentIds {
  private static final int GENERATION = 150_000;

  private long[] newer = new long[16];
  private long[] older = new long[1];
  private int size;

  /** Returns false if the id was there already. */
  public boolean add(long high, long low) {
    if (contains(high, low)) {
      return false;
    }
    if (size == GENERATION) {
      older = newer;
      newer = new long[older.length];
      size = 0;
    } else if (3 * size > 2 * newer.length) {
      long[] small = newer;
      newer = new long[2 * small.length];
      for (long hash : small) {
        newer[slotOf(newer, hash)] = hash;
      }
    }
    long hash = hash(high, low);
    newer[slotOf(newer, hash)] = hash;
    size++;
    return true;
  }

  public boolean contains(long high, long low) {
    long hash = hash(high, low);
    return newer[slotOf(newer, hash)] != 0 || older[slotOf(older, hash)] != 0;
  }

  /** Zero marks a free slot, so no hash is zero. */
  private static long hash(long high, long low) {
    return mix(mix(high) + low) | 1;
  }

  static long mix(long value) {
    long mixed = (value ^ (value >>> 31)) * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ (mixed >>> 29)) * 0xBF58476D1CE4E5B9L;
    return mixed ^ (mixed >>> 32);
  }

  private static int slotOf(long[] table, long hash) {
    int at = (int) (hash >>> 32) & (table.length - 1);
    while (table[at] != 0 && table[at] != hash) {
      at = (at + 1) & (table.length - 1);
    }
    return at;
  }
}
