package io.tlog.internal.span;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.CborWriter;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Who issues ids and knows the current span: this library, or OpenTelemetry through the bridge. No
 * method throws.
 */
public interface Host {
  @Nullable Frame current();

  /**
   * Starts a span and makes it current.
   *
   * @param parent null or {@link Frame#NONE} to begin a trace
   * @param start the start event so far, not yet closed; it must be left as it is
   */
  OpenSpan start(Settings settings, @Nullable Frame parent, CborWriter start);

  /** Called, on any thread and maybe twice, when a span that it started is no longer current. */
  void leave(OpenSpan span);

  /** Makes the frame current until the result is run. */
  Runnable attach(Frame frame);

  /**
   * Ends a span that it started.
   *
   * @param finish the whole event, or null if it has no fields and no status
   */
  default void finish(OpenSpan span, long time, @Nullable Bytes finish) {}

  /** Whether {@link #record} does anything. */
  default boolean records() {
    return false;
  }

  /** Takes a log or a metric value that was recorded in the frame. */
  default void record(byte[] event, Frame frame) {}

  default boolean flush(Duration timeout) {
    return true;
  }

  /** Returns the parent that the headers name, or {@link Frame#NONE}. */
  default Frame extract(Function<String, @Nullable String> headers) {
    return requireNonNullElse(TraceHeaders.extract(headers), Frame.NONE);
  }

  default void inject(Frame frame, BiConsumer<String, String> headers) {
    TraceHeaders.inject(frame, headers);
  }
}
