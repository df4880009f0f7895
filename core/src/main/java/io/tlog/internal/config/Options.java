package io.tlog.internal.config;

import io.tlog.Destination;
import io.tlog.internal.support.Text;
import java.util.Optional;

/**
 * Reads the usual kinds of option. Each lambda in the source costs start-up half a millisecond, so
 * the options share these few.
 */
final class Options {
  private Options() {}

  static Optional<Boolean> flag(Destination destination, String name) {
    return destination.option(name, text -> Optional.of(Text.onOff(text)), Optional.empty());
  }

  static String oneOf(Destination destination, String name, String fallback, String... words) {
    return destination.option(name, text -> Text.oneOf(text, words), fallback);
  }

  static int count(Destination destination, String name, int fallback, int least, int most) {
    return destination.option(name, text -> Text.count(text, least, most), fallback);
  }
}
