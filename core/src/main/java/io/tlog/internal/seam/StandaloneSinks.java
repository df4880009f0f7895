package io.tlog.internal.seam;

import io.tlog.Sink;
import io.tlog.internal.config.Destinations;
import io.tlog.internal.config.Formats;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.RecordSink;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Opens destinations as sinks that belong to no logger, so that their callers see what they throw.
 */
public final class StandaloneSinks {
  private StandaloneSinks() {}

  /** Throws IllegalArgumentException if the destination is wrong or cannot be opened. */
  public static RecordSink open(String destination) {
    return open(destination, null, null);
  }

  /**
   * Like {@link #open(String)}, for the command.
   *
   * @param stdout replaces standard output
   * @param format replaces the destination's format; it makes a sink of events from one of lines
   */
  public static RecordSink open(
      String destination, @Nullable Sink stdout, @Nullable UnaryOperator<Sink> format) {
    return Destinations.open(
            destination, EventClock.SYSTEM, stdout, format == null ? null : Formats.ofLines(format))
        .filtered();
  }

  /** Whether a target is a path, and not a word or a URL. */
  public static boolean isFile(String target) {
    return Destinations.isFile(target);
  }
}
