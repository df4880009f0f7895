package io.tlog.internal.pipeline;

import io.tlog.internal.wire.Levels;
import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;

/** How many logs of each level have passed the filters. Any thread adds, and any thread reads. */
public final class LogCounts {
  private final LongAdder[] byLevel = new LongAdder[Levels.NONE - Levels.LOWEST];

  public LogCounts() {
    Arrays.setAll(byLevel, index -> new LongAdder());
  }

  public void add(int level) {
    byLevel[level - Levels.LOWEST].increment();
  }

  public long of(int level) {
    return byLevel[level - Levels.LOWEST].sum();
  }
}
