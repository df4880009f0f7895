package io.tlog.internal.config;

import io.tlog.Destination;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.StandardStream;
import io.tlog.internal.support.Text;
import io.tlog.internal.text.ConsoleStyle;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The look that a destination's options give to console text. */
final class ConsoleOptions {
  private ConsoleOptions() {}

  static ConsoleStyle parse(Destination to, ZoneId zone, @Nullable StandardStream stream) {
    Environment environment = Environment.PROCESS;

    boolean colour = to.option("color", Text::onOff, stream != null && stream.wantsColour());
    boolean light =
        to.option("scheme", text -> Text.oneOf(text, "dark", "light"), "dark").equals("light");
    String precision =
        to.option("time", text -> Text.oneOf(text, "off", "s", "ms", "us", "ns"), "us");
    String file = to.option("file", text -> Text.oneOf(text, "short", "long", "off"), "");
    boolean method = to.option("method", Text::onOff, false);
    // The stack walk is most of a line's cost, so it is spent only where a person is watching.
    boolean caller =
        to.option(
            "caller",
            Text::onOff,
            method
                || (file.isEmpty() ? stream != null && stream.isTerminal() : !file.equals("off")));
    return new ConsoleStyle(
        to.option("date", Text::onOff, true),
        3 * List.of("s", "ms", "us", "ns").indexOf(precision),
        to.option("utc", Text::onOff, false) ? ZoneOffset.UTC : zone,
        to.option("thread", Text::onOff, true),
        caller,
        ConsoleStyle.Place.valueOf((file.isEmpty() ? "short" : file).toUpperCase(Locale.ROOT)),
        method,
        to.option("showtags", Text::onOff, environment.read("LOG_TAGS_OUTPUT", Text::onOff, true)),
        to.option("levelwidth", text -> Text.count(text, 0, 5), 3),
        to.option("filewidth", text -> Text.count(text, 0, 200), 20),
        to.option("messagewidth", text -> Text.count(text, 0, 200), 28),
        to.option("idwidth", text -> Text.count(text, 2, 32), 8),
        !colour
            ? ConsoleStyle.Palette.NONE
            : light ? ConsoleStyle.Palette.LIGHT : ConsoleStyle.Palette.DARK);
  }
}
