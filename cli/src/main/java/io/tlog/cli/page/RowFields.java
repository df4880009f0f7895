package io.tlog.cli.page;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.tlog.cli.keys.Value;
import io.tlog.cli.view.Fields;
import io.tlog.internal.text.ConsoleValues;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.mapping.ResourceNames;
import io.tlog.otel.internal.mapping.Shape;
import java.util.List;
import java.util.Map;

/**
 * Writes a row's keys and values as one string, which the browser holds and searches far more
 * cheaply than a list. The page's values.js reads it.
 *
 * <p>An entry is KEY, the key, VALUE and the text to show. Unless the value is a string, TYPE
 * follows, and then nothing for a number or a boolean, or else JSON with what a condition needs:
 *
 * <pre>
 * j  the value as JSON        c  as the console shows it     g  its tag
 * t  an error's summary       s  1 if it is a string
 * e  a list's elements        m  a map's keys and values
 * </pre>
 *
 * An entry with a type and no text is searched but not shown.
 */
final class RowFields {
  /** Stands between a span's start and finish, and before the other names of labels. */
  static final char PART = '\u001d';

  private static final char KEY = '\u001f';
  private static final char VALUE = '\u001c';
  private static final char TYPE = '\u001e';

  private static final List<Key> SHOWN =
      List.of(Key.LOGGER, Key.THREAD, Key.TAGS, Key.SPAN_KIND, Key.STATUS, Key.LINKS, Key.CALLER);
  private static final List<Key> SEARCHED =
      List.of(
          Key.ELAPSED,
          Key.VALUE,
          Key.SEVERITY,
          Key.SEVERITY_TEXT,
          Key.EVENT_NAME,
          Key.BODY,
          Key.CUT);
  private static final Map<Integer, String> TAGS =
      Map.of(Tag.ERROR, "error", Tag.TIME, "time", Tag.DURATION, "duration", Tag.LEVEL, "level");

  private final StringBuilder out = new StringBuilder();

  private RowFields() {}

  /** The event's own message is left out if it is the name that its row has. */
  static String of(EventView event, String name) {
    RowFields fields = new RowFields();
    byte[] b = event.bytes();
    for (int i = 0; i < event.fieldCount(); i++) {
      fields.add(Shape.text(b, event.field(i)), b, Cbor.skip(b, event.field(i)), true);
    }
    for (Key key : SHOWN) {
      fields.addBuiltIn(event, key, true);
    }
    for (Key key : SEARCHED) {
      fields.addBuiltIn(event, key, false);
    }
    if (!event.text(Key.MESSAGE).equals(name)) {
      fields.addBuiltIn(event, Key.MESSAGE, false);
    }
    for (int recorded : Cbor.elements(b, event.at(Key.EVENTS))) {
      if (Cbor.text(b, Cbor.member(b, recorded, "name"), "").equals(MappedSpan.EXCEPTION_EVENT)) {
        for (String key : List.of("exception.type", "exception.message")) {
          fields.add(key, b, Cbor.member(b, Cbor.member(b, recorded, "attributes"), key), false);
        }
      }
    }
    return fields.out.toString();
  }

  static String of(Map<String, String> texts) {
    RowFields fields = new RowFields();
    texts.forEach(fields::addText);
    return fields.out.toString();
  }

  static String ofLabels(EventView event) {
    RowFields labels = new RowFields();
    RowFields renamed = new RowFields();
    byte[] b = event.bytes();
    for (int i = 0; i < event.labelCount(); i++) {
      String key = Shape.text(b, event.label(i));
      int tagged = Cbor.skip(b, event.label(i));
      int value = Cbor.tag(b, tagged) == Tag.LABEL ? Cbor.body(b, tagged) : tagged;
      labels.add(key, b, value, true);
      if (ResourceNames.isAlias(key)) {
        renamed.add(ResourceNames.attribute(key), b, value, false);
      }
    }
    return labels.out.append(PART).append(renamed.out).toString();
  }

  private void addBuiltIn(EventView event, Key key, boolean shown) {
    if (!event.has(key)) {
      return;
    }
    byte[] b = event.bytes();
    int value = event.at(key);
    if (key.tag == Tag.NONE) {
      add(key.text, b, value, shown);
    } else {
      // The index points past a built-in key's tag, and the value means nothing without it.
      Value tagged = withTag(key.tag, new Value(b, value));
      add(key.text, tagged.bytes(), tagged.at(), shown);
    }
  }

  private static Value withTag(int tag, Value value) {
    CborWriter made = new CborWriter();
    made.tag(tag);
    value.copyTo(made);
    return new Value(made.array(), 0);
  }

  private void add(String key, byte[] b, int value, boolean shown) {
    if (value == Cbor.ABSENT) {
      return;
    }
    String text = shown ? Fields.detail(b, value) : "";
    addText(key, text);
    boolean bare =
        Cbor.isLong(b, value)
            || Cbor.isFloat(b, value)
            || Cbor.isTrue(b, value)
            || Cbor.first(b, value) == Cbor.FALSE;
    if (shown && bare) {
      out.append(TYPE);
    } else if (!shown || !Cbor.is(b, value, Cbor.TEXT) || !withoutMarks(text).equals(text)) {
      out.append(TYPE);
      describe(b, value);
    }
  }

  private void addText(String key, String text) {
    out.append(KEY).append(withoutMarks(key)).append(VALUE).append(withoutMarks(text));
  }

  /** A mark in users' text becomes the character that pictures it. */
  private static String withoutMarks(String text) {
    return text.replace(VALUE, '␜').replace(PART, '␝').replace(TYPE, '␞').replace(KEY, '␟');
  }

  private void describe(byte[] b, int value) {
    int inner = Cbor.untag(b, value);
    int tag = Cbor.tag(b, value);
    boolean string = Cbor.is(b, inner, Cbor.TEXT);
    if (string && tag != Tag.ERROR) {
      quote(Cbor.text(b, inner, ""));
      return;
    }
    boolean map = Cbor.is(b, inner, Cbor.MAP);
    boolean container = map || Cbor.is(b, inner, Cbor.ARRAY);
    out.append('{');
    member("g", TAGS.getOrDefault(tag, ""));
    if (tag == Tag.ERROR) {
      member("t", Shape.text(b, value));
    }
    if (!container || tag == Tag.TIME || tag == Tag.CALLER) {
      String json = JsonValues.toJson(b, value);
      String console = ConsoleValues.toText(b, value, 8);
      member("j", json);
      member("c", console.equals(json) ? "" : console);
    }
    out.append(string ? "\"s\":1," : "");
    if (container) {
      out.append(map ? "\"m\":[" : "\"e\":[");
      int first = Cbor.body(b, inner);
      for (int at = first, end = Cbor.contentEnd(b, inner); at < end; at = Cbor.skip(b, at)) {
        out.append(at == first ? "" : ",");
        describe(b, at);
      }
      out.append("],");
    }
    out.setCharAt(out.length() - 1, '}');
  }

  private void member(String name, String text) {
    if (!text.isEmpty()) {
      out.append('"').append(name).append("\":");
      quote(text);
      out.append(',');
    }
  }

  private void quote(String text) {
    JsonStringEncoder.getInstance().quoteAsString(text, out.append('"'));
    out.append('"');
  }
}
