package io.tlog.internal.span;

import io.tlog.Span;
import io.tlog.internal.wire.EventView;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Who issues ids and knows the current span: this library, or OpenTelemetry through the bridge. A
 * method throws only if it says so.
 */
public interface Host {
  /** The host without a bridge. All loggers share it, so their spans nest. */
  static Host ofThreads() {
    return ThreadHost.INSTANCE;
  }

  /** Issues ids and flags as the pipeline is set to, for a host that has none of its own. */
  interface Ids {
    OpenSpan newSpan(Host host, @Nullable Frame parent);

    /** Whether the span is skipped, so that a host must use these ids and not record it. */
    boolean skips();
  }

  /** The bridge's service, by which core gets the Java agent as a host. */
  interface OfAgent {
    /** Throws IllegalStateException, with a message for the user, if the agent cannot be one. */
    Host host();
  }

  @Nullable Frame current();

  /**
   * Starts a span and makes it current.
   *
   * @param parent null or {@link Frame#NONE} to begin a trace
   * @param start the start so far, with no ids; a host that does not {@link #records} gets only its
   *     fields
   */
  OpenSpan start(Ids ids, @Nullable Frame parent, EventView start);

  /** Called, on any thread and maybe twice, when a span that it started is no longer current. */
  void leave(OpenSpan span);

  /** Makes the frame current until the scope is closed. */
  Span.Scope attach(Frame frame);

  /**
   * Ends a span that it started.
   *
   * @param finish the whole event, or null if it has no fields and no status
   */
  default void finish(OpenSpan span, long time, @Nullable EventView finish) {}

  /** Whether {@link #record} does anything. */
  default boolean records() {
    return false;
  }

  default HostSetup setup() {
    return HostSetup.NONE;
  }

  /** Whether {@link #record} would pass this log on. */
  default boolean takes(EventView log) {
    return records();
  }

  /** Whether {@link #record} makes a span event of every log in a span. */
  default boolean putsLogsOnSpans() {
    return false;
  }

  /** Takes a log that was recorded in the frame. */
  default void record(EventView event, Frame frame) {}

  /** One series of a metric, in the host. */
  interface Recorder {
    /** The frame is null for the current context. */
    void record(double value, @Nullable Frame frame);
  }

  /**
   * Returns the recorder for a series, if {@link #records} says so.
   *
   * @param series a metric event with no value
   * @throws IllegalArgumentException if the host cannot take this metric
   */
  default Recorder recorder(EventView series) {
    return (value, frame) -> {};
  }

  /**
   * Like {@link #recorder}, for a value that the host reads itself. Running the result ends that.
   */
  default Runnable watch(EventView series, DoubleSupplier value) {
    return () -> {};
  }

  default boolean flush(Duration timeout) {
    return true;
  }

  /**
   * Returns the parent that the headers name, which is not valid if they name none.
   *
   * @param own the formats to use where the host has none
   */
  default Frame extract(Function<String, @Nullable String> headers, Propagation own) {
    return own.extract(headers);
  }

  default void inject(Frame frame, BiConsumer<String, String> headers, Propagation own) {
    own.inject(frame, headers);
  }
}
