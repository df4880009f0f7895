package io.tlog.internal.hold;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One stripe's pool of fixed-size buffers, guarded by that stripe's monitor. The shared total
 * counts spare buffers too, so a stripe that only reuses its own touches nothing that other threads
 * do.
 */
final class Chunks {
  static final int SIZE = 512;

  /** What a chunk takes on the heap, with its headers. */
  static final int COST = SIZE + 40;

  static final class Chunk {
    final byte[] bytes = new byte[SIZE];
    @Nullable Chunk next;
  }

  private final AtomicLong total;
  private @Nullable Chunk spare;
  private int spares;
  private long mostSpares;

  Chunks(AtomicLong total) {
    this.total = total;
  }

  Chunk take() {
    Chunk chunk = spare;
    if (chunk == null) {
      chunk = new Chunk();
      total.addAndGet(COST);
      return chunk;
    }
    spare = chunk.next;
    spares--;
    chunk.next = null;
    return chunk;
  }

  void giveBack(Chunk chunk) {
    if (spares < mostSpares) {
      chunk.next = spare;
      spare = chunk;
      spares++;
    } else {
      total.addAndGet(-COST);
    }
  }

  void keepAtMost(long bytes) {
    mostSpares = bytes / COST;
    while (spares > mostSpares) {
      take();
      total.addAndGet(-COST);
    }
  }
}
