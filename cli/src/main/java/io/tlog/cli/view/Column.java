package io.tlog.cli.view;

import io.tlog.cli.keys.Value;
import io.tlog.internal.support.Text;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column of a table: how its cells look to people, and where they go in a row of JSON.
 *
 * @param path the key in JSON, after the key of the object that holds it; empty to leave it out
 */
record Column(String heading, List<String> path, Column.Type type) {
  enum Type {
    TEXT,
    NUMBER,
    /** A number as text, after a sign if it is an estimate or a bound, or else a dash. */
    FIGURE,
    /** Nanoseconds. */
    DURATION,
    /** Nanoseconds since the epoch. */
    TIME
  }

  static Column text(String heading) {
    return of(heading, "", Type.TEXT);
  }

  static Column number(String heading) {
    return of(heading, "", Type.NUMBER);
  }

  static Column figure(String heading) {
    return of(heading, "", Type.FIGURE);
  }

  static Column duration(String heading) {
    return of(heading, "_ns", Type.DURATION);
  }

  static Column time(String heading) {
    return of(heading, "", Type.TIME);
  }

  /** A key that the user named. In JSON it is in an object of its own, apart from our keys. */
  static Column ofKey(String object, String key) {
    return new Column(key, List.of(object, key), Type.TEXT);
  }

  /** A picture of another column, which JSON does without. */
  static Column bar(String heading) {
    return new Column(heading, List.of(), Type.TEXT);
  }

  private static Column of(String heading, String suffix, Type type) {
    return new Column(heading, List.of(Text.keyword(heading) + suffix), type);
  }

  Column withKey(String key) {
    return new Column(heading, List.of(key), type);
  }

  boolean isRightAligned() {
    return type != Type.TEXT && type != Type.TIME;
  }

  String forPeople(@Nullable Object cell) {
    if (cell instanceof Long nanos && type != Type.NUMBER) {
      return type == Type.TIME ? Table.localTime(nanos) : Text.ofNanos(nanos);
    }
    return cell == null ? "-" : cell.toString();
  }

  @Nullable Object forScripts(@Nullable Object cell) {
    if (type == Type.FIGURE) {
      // A bound is no figure, but an estimate is.
      return Value.number(String.valueOf(cell).replace("~", ""));
    }
    return cell instanceof Long nanos && type == Type.TIME ? Instant.ofEpochSecond(0, nanos) : cell;
  }
}
