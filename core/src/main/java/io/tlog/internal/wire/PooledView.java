package io.tlog.internal.wire;

import io.tlog.internal.memory.Pool;

/** An event view on loan, for code that many threads run. */
public final class PooledView extends Pool.Entry {
  private static final Pool<PooledView> POOL =
      new Pool<>() {
        @Override
        protected PooledView create() {
          return new PooledView();
        }
      };

  public final EventView view = new EventView();

  private PooledView() {}

  public static PooledView acquire() {
    return POOL.acquire();
  }
}
