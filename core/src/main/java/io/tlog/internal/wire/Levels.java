package io.tlog.internal.wire;

import io.tlog.internal.support.Text;
import java.util.List;

/** Reads and names levels as numbers. */
public final class Levels {
  public static final int LOWEST = -2;

  /** Above every level. */
  public static final int NONE = 4;

  private static final List<String> NAMES =
      List.of("trace", "debug", "info", "warn", "error", "fatal", "_none");

  private Levels() {}

  public static int parse(String text) {
    String name =
        switch (Text.keyword(text)) {
          case "_all", "_min" -> "trace";
          case "_max" -> "fatal";
          case "warning" -> "warn";
          case "off" -> "_none";
          case "all" -> "trace";
          default -> Text.keyword(text);
        };
    if (!NAMES.contains(name)) {
      throw new IllegalArgumentException(
          Text.quote(text) + " is not one of " + String.join(", ", NAMES) + ", _all, _min, _max");
    }
    return NAMES.indexOf(name) + LOWEST;
  }

  public static String name(int level) {
    return NAMES.get(level - LOWEST);
  }
}
