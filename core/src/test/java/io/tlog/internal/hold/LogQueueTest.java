package io.tlog.internal.hold;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.internal.wire.Bytes;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class LogQueueTest {
  @Test
  void behavesAsAQueueOfArraysAndGivesEveryChunkBack() {
    Random random = new Random(16);
    AtomicLong total = new AtomicLong();
    Chunks chunks = new Chunks(total);
    chunks.keepAtMost(4L * Chunks.COST);
    LogQueue queue = new LogQueue(chunks);
    Queue<byte[]> model = new ArrayDeque<>();
    for (int step = 0; step < 20_000; step++) {
      if (model.isEmpty() || random.nextInt(100) < 48) {
        // Lengths around a chunk's size meet its edges most often.
        byte[] event =
            new byte
                [1
                    + random.nextInt(8)
                    + (random.nextBoolean()
                        ? random.nextInt(3) * Chunks.SIZE + Chunks.SIZE - 12
                        : random.nextInt(200))];
        random.nextBytes(event);
        queue.add(event, event.length);
        model.add(event);
      } else {
        Bytes removed = new Bytes(0);
        queue.remove(removed);
        assertThat(removed.toArray()).isEqualTo(model.remove());
      }
      assertThat(queue.count()).isEqualTo(model.size());
    }
    queue.clear();
    chunks.keepAtMost(0);
    assertThat(total).hasValue(0);
  }
}
