package io.tlog.internal.access;

import io.tlog.Sink;
import io.tlog.internal.config.Destinations;
import io.tlog.internal.config.Formats;
import io.tlog.internal.support.EventClock;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Opens a destination as a sink that belongs to no logger, so its caller sees what it throws. */
public final class Outputs {
  private Outputs() {}

  /** Throws IllegalArgumentException if the destination is wrong or cannot be opened. */
  public static Sink open(String destination) {
    return open(destination, null, null);
  }

  /**
   * Like {@link #open(String)}, for the command.
   *
   * @param stdout replaces standard output
   * @param format replaces the destination's format; it makes a sink of events from one of lines
   */
  public static Sink open(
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
