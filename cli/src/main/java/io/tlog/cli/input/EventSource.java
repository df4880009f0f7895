package io.tlog.cli.input;

import io.tlog.cli.input.text.TextPlace;
import io.tlog.internal.wire.EventView;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Events, one at a time. Each is valid until the next call. */
public interface EventSource extends Closeable {
  /** Returns null at the end, or for now if the source is followed. */
  @Nullable EventView next() throws IOException;

  /** After {@link #next} gave null: waits a moment, and tells whether more may come. */
  default boolean awaitMore() throws IOException, InterruptedException {
    return false;
  }

  /**
   * Returns the first event as it was before another logger's keys were moved, or null if none
   * were.
   */
  default byte @Nullable [] firstAsWritten() {
    return null;
  }

  /** Returns where the last event stands among the lines of text, or null if it was not text. */
  default @Nullable TextPlace place() {
    return null;
  }
}
