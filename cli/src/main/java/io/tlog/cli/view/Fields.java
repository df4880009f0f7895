package io.tlog.cli.view;

import static java.util.stream.Collectors.joining;

import io.tlog.Caller;
import io.tlog.Level;
import io.tlog.internal.read.JavaValues;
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

  private static final List<Map.Entry<Key, String>> DETAILS =
      List.of(
          Map.entry(Key.LOGGER, "(logger)"),
          Map.entry(Key.THREAD, "(thread)"),
          Map.entry(Key.TAGS, "(tags)"),
          Map.entry(Key.SPAN_KIND, "(kind)"),
          Map.entry(Key.STATUS, "(status)"),
          Map.entry(Key.LINKS, "(links)"));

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

  /** The fields with text as it is, whole stack traces, and where the event came from. */
  public static Map<String, String> detailed(EventView event) {
    Map<String, String> fields = new LinkedHashMap<>();
    for (int i = 0; i < event.fieldCount(); i++) {
      put(event.bytes(), event.field(i), true, fields);
    }
    for (Map.Entry<Key, String> each : DETAILS) {
      if (event.has(each.getKey())) {
        fields.put(each.getValue(), Shape.text(event.bytes(), event.at(each.getKey())));
      }
    }
    if (event.has(Key.CALLER)) {
      Caller caller = JavaValues.caller(event.bytes(), event.at(Key.CALLER));
      fields.put("(caller)", caller.file() + ":" + caller.line());
    }
    return fields;
  }

  public static Map<String, String> labels(EventView event) {
    Map<String, String> labels = new LinkedHashMap<>();
    for (int i = 0; i < event.labelCount(); i++) {
      put(event.bytes(), event.label(i), true, labels);
    }
    return labels;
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
    int inner = Cbor.untag(b, value);
    boolean error = Cbor.tag(b, value) == Tag.ERROR;
    if (error && Cbor.isNothing(b, inner)) {
      return;
    }
    String text = ConsoleValues.toText(b, value, 32);
    fields.put(
        Shape.text(b, key),
        !detailed
            ? text
            : error
                ? (Errors.summary(b, inner)
                        + "\n"
                        + String.join("\n", Errors.trace(b, inner, "  ")))
                    .strip()
                : Cbor.text(b, inner, text));
  }

  static String join(Map<String, String> fields) {
    return Text.oneLine(
        fields.entrySet().stream()
            .map(field -> field.getKey() + "=" + field.getValue())
            .collect(joining(" ")));
  }
}
