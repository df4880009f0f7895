package io.tlog.cli.view;

import static java.util.stream.Collectors.joining;

import io.tlog.Level;
import io.tlog.internal.support.Text;
import io.tlog.internal.text.ConsoleValues;
import io.tlog.internal.text.Errors;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.mapping.Shape;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** An event's values as text for people. */
public final class Fields {
  /** A log, or an event that a span recorded. */
  public record Line(long time, int level, String message, Map<String, String> fields) {}

  private Fields() {}

  public static String service(EventView event) {
    for (int i = 0; i < event.labelCount(); i++) {
      if (Cbor.textEquals(event.bytes(), event.label(i), "service")) {
        return Shape.text(event.bytes(), Cbor.skip(event.bytes(), event.label(i)));
      }
    }
    return "";
  }

  public static String message(EventView log) {
    return log.has(Key.BODY)
        ? Shape.text(log.bytes(), log.at(Key.BODY))
        : log.text(log.has(Key.MESSAGE) ? Key.MESSAGE : Key.EVENT_NAME);
  }

  /** The fields as the console shows them. */
  public static Map<String, String> brief(EventView event) {
    Map<String, String> fields = new LinkedHashMap<>();
    for (int i = 0; i < event.fieldCount(); i++) {
      put(event.bytes(), event.field(i), false, fields);
    }
    return fields;
  }

  /**
   * Returns text as it is, an error with its stack trace, and nothing for an error that is null.
   */
  public static String detail(byte[] b, int value) {
    int inner = Cbor.untag(b, value);
    if (Cbor.tag(b, value) != Tag.ERROR) {
      return Cbor.is(b, inner, Cbor.TEXT)
          ? Cbor.text(b, inner, "")
          : ConsoleValues.toText(b, value, 32);
    }
    return Cbor.isNothing(b, inner)
        ? ""
        : (Errors.summary(b, inner) + "\n" + String.join("\n", Errors.trace(b, inner, "  ")))
            .strip();
  }

  /** The span events in a finish that OpenTelemetry made. */
  static List<Line> recorded(EventView finish, boolean detailed) {
    byte[] b = finish.bytes();
    List<Line> lines = new ArrayList<>();
    for (int event : Cbor.elements(b, finish.at(Key.EVENTS))) {
      FieldList members = new FieldList();
      members.addMembers(b, Cbor.member(b, event, "attributes"));
      Map<String, String> fields = new LinkedHashMap<>();
      for (int i = 0; i < members.size(); i++) {
        put(b, members.key(i), detailed, fields);
      }
      if (!detailed) {
        fields.remove("exception.stacktrace");
      }
      String name = Cbor.text(b, Cbor.member(b, event, "name"), "");
      lines.add(
          new Line(
              Cbor.integer(b, Cbor.member(b, event, "time"), 0),
              (name.equals(MappedSpan.EXCEPTION_EVENT) ? Level.ERROR : Level.INFO).number(),
              name,
              fields));
    }
    return lines;
  }

  private static void put(byte[] b, int key, boolean detailed, Map<String, String> fields) {
    int value = Cbor.skip(b, key);
    if (Cbor.tag(b, value) != Tag.ERROR || !Cbor.isNothing(b, Cbor.untag(b, value))) {
      fields.put(
          Shape.text(b, key), detailed ? detail(b, value) : ConsoleValues.toText(b, value, 32));
    }
  }

  static String join(Map<String, String> fields) {
    return Text.oneLine(
        fields.entrySet().stream()
            .map(field -> field.getKey() + "=" + field.getValue())
            .collect(joining(" ")));
  }
}
