package io.tlog.internal.text;

import java.time.ZoneId;

/**
 * How console lines look.
 *
 * @param fractionDigits digits after the second; negative for no time of day
 * @param palette the colours, or {@link Palette#NONE}
 */
public record ConsoleStyle(
    boolean date,
    int fractionDigits,
    ZoneId zone,
    boolean thread,
    boolean asksForCaller,
    Place place,
    boolean method,
    boolean tags,
    int levelWidth,
    int callerWidth,
    int messageWidth,
    int idWidth,
    Palette palette) {

  /** What the caller column shows. */
  public enum Place {
    SHORT,
    LONG,
    OFF
  }

  /** The ANSI codes for each part of a line. */
  public enum Palette {
    NONE("", "", "", "", ""),
    DARK("90", "36", "32", "33", "1;31"),
    LIGHT("2", "34", "32", "35", "1;31");

    final String quiet;
    final String key;
    final String info;
    final String warning;
    final String error;

    Palette(String quiet, String key, String info, String warning, String error) {
      this.quiet = quiet;
      this.key = key;
      this.info = info;
      this.warning = warning;
      this.error = error;
    }
  }
}
