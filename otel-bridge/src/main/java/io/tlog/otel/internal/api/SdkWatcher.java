package io.tlog.otel.internal.api;

import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Our processor that follows an SDK's spans for the hold, as the bridge to that SDK sees it. Like
 * an {@link SdkOutlet}, it may belong to the extension's copy of tlog, so it has only the JDK's
 * types.
 */
public interface SdkWatcher {
  // The elements of the array that tells of a start or an end.
  int TRACE_HIGH = 0;
  int TRACE_LOW = 1;
  int SPAN = 2;
  int FLAGS = 3;

  /** It is 1 for a start that is a local root, or for an end that failed. */
  int MARK = 4;

  /** It is negative for a start. */
  int ELAPSED = 5;

  /** Whether it tells the hold of this pipeline. */
  boolean serves(Object pipeline);

  /** Has it tell the hold of another copy of tlog, for as long as that is on. */
  void forward(BooleanSupplier isHolding, Consumer<long[]> steps);

  boolean hasSkipped(long traceLow);

  /** Returns one of the SDK's settings by its name as a property, or null. */
  @Nullable String setting(String key);
}
