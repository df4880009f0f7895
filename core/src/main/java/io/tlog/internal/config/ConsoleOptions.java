package io.tlog.internal.config;

import io.tlog.Destination;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.StandardStream;
import io.tlog.internal.text.ConsoleStyle;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The look that a destination's options give to console text. */
final class ConsoleOptions {
  /** The options that mean nothing to a pattern. */
  private static final List<String> OWN =
      List.of(
          "scheme",
          "date",
          "time",
          "file",
          "method",
          "showtags",
          "levelwidth",
          "filewidth",
          "messagewidth",
          "idwidth");

  private ConsoleOptions() {}

  /** Whether the destination asks for console text, by an option that only that has. */
  static boolean areGiven(Destination to) {
    for (String name : OWN) {
      if (to.option(name, text -> true, false)) {
        return true;
      }
    }
    return false;
  }

  static ConsoleStyle parse(Destination to, ZoneId zone, @Nullable StandardStream stream) {
    Environment environment = Environment.PROCESS;

    boolean colour = Options.flag(to, "color").orElse(stream != null && stream.wantsColour());
    boolean light = Options.oneOf(to, "scheme", "dark", "dark", "light").equals("light");
    String precision = Options.oneOf(to, "time", "us", "off", "s", "ms", "us", "ns");
    String file = Options.oneOf(to, "file", "", "short", "long", "off");
    boolean method = Options.flag(to, "method").orElse(false);
    // The stack walk is most of a line's cost, so it is spent only where a person is watching.
    boolean caller =
        Options.flag(to, "caller")
            .orElse(
                method
                    || (file.isEmpty()
                        ? stream != null && stream.isTerminal()
                        : !file.equals("off")));
    return new ConsoleStyle(
        Options.flag(to, "date").orElse(true),
        3 * List.of("s", "ms", "us", "ns").indexOf(precision),
        Options.flag(to, "utc").orElse(false) ? ZoneOffset.UTC : zone,
        Options.flag(to, "thread").orElse(true),
        caller,
        ConsoleStyle.Place.valueOf((file.isEmpty() ? "short" : file).toUpperCase(Locale.ROOT)),
        method,
        Options.flag(to, "showtags").orElse(environment.onOff("LOG_TAGS_OUTPUT", true)),
        Options.count(to, "levelwidth", 3, 0, 5),
        Options.count(to, "filewidth", 20, 0, 200),
        Options.count(to, "messagewidth", 28, 0, 200),
        Options.count(to, "idwidth", 8, 2, 32),
        !colour
            ? ConsoleStyle.Palette.NONE
            : light ? ConsoleStyle.Palette.LIGHT : ConsoleStyle.Palette.DARK);
  }
}
