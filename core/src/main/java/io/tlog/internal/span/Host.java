package io.tlog.internal.span;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Span;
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
  /** The host without a bridge. All loggers share it, so their spans nest. */
  static Host ofThreads() {
    return ThreadHost.INSTANCE;
  }

  /** Issues ids and flags as the pipeline is set to, for a host that has none of its own. */
  interface Ids {
    OpenSpan newSpan(Host host, @Nullable Frame parent);
  }

  @Nullable Frame current();

  /**
   * Starts a span and makes it current.
   *
   * @param parent null or {@link Frame#NONE} to begin a trace
   * @param start the start event so far, not yet closed; it must be left as it is
   */
  OpenSpan start(Ids ids, @Nullable Frame parent, CborWriter start);

  /** Called, on any thread and maybe twice, when a span that it started is no longer current. */
  void leave(OpenSpan span);

  /** Makes the frame current until the scope is closed. */
  Span.Scope attach(Frame frame);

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
