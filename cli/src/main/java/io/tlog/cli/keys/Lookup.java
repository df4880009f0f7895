package io.tlog.cli.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.Id;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import io.tlog.otel.internal.mapping.ResourceNames;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the value that a user means by a name: a field or a label, a member of one by a dotted
 * path, or a built-in key. If the event has none, the name may be another logger's for a built-in
 * one, as {@code level} and {@code logger_name} are, or the one that the console prints. Last come
 * the attributes of the events that a span recorded. Not thread-safe.
 */
public final class Lookup {
  /** The names under which the console prints built-in keys, and those keys. */
  public static final Map<String, String> PRINTED =
      Map.of(
          "span.kind",
          "_K",
          "kind",
          "_K",
          "span.status",
          "_S",
          "value",
          "_v",
          "point",
          "_P",
          "event",
          "_M",
          "body",
          "_B",
          "tags",
          "_T",
          "truncated",
          "_x");

  public final String name;

  private final byte[] path;

  /** The built-in key that the name is or starts with. */
  private final @Nullable Key builtIn;

  /** Set if the name is one under which JSON shows a W3C id. */
  private final @Nullable Key id;

  private final @Nullable Lookup otherwise;
  private final CborWriter made = new CborWriter();

  public Lookup(String name) {
    this(name, true);
  }

  private Lookup(String name, boolean translates) {
    this.name = name;
    path = name.getBytes(UTF_8);
    id = name.equals("trace_id") ? Key.TRACE : name.equals("span_id") ? Key.SPAN : null;
    builtIn = Key.find(path, 0, name.contains(".") ? name.indexOf('.') : path.length);
    String other = translate(name);
    otherwise = translates && !other.equals(name) ? new Lookup(other, false) : null;
  }

  private static String translate(String name) {
    if (!Role.translate(name).isEmpty()) {
      return Role.translate(name);
    }
    if (name.equals("span.status")) {
      return "_S.code";
    }
    for (Map.Entry<String, String> printed : PRINTED.entrySet()) {
      if ((name + ".").startsWith(printed.getKey() + ".")) {
        return printed.getValue() + name.substring(printed.getKey().length());
      }
    }
    return ResourceNames.label(name);
  }

  /** Returns the value, which is valid until the next call, or null if the event has none. */
  public @Nullable Value in(EventView event) {
    return in(event, any -> true);
  }

  /** The same, but if several of a span's events have a value, one that is preferred wins. */
  public @Nullable Value in(EventView event, Predicate<Value> preferred) {
    Value own = builtIn != null ? builtIn(event, builtIn) : named(event);
    Value found = own != null || otherwise == null ? own : otherwise.in(event, preferred);
    return found != null || !event.has(Key.EVENTS) ? found : recorded(event, preferred);
  }

  private @Nullable Value recorded(EventView finish, Predicate<Value> preferred) {
    Value last = null;
    byte[] b = finish.bytes();
    int[] events = Cbor.elements(b, finish.at(Key.EVENTS));
    for (int i = events.length - 1; i >= 0; i--) {
      int attributes = Cbor.member(b, events[i], "attributes");
      int found = attributes == Cbor.ABSENT ? Cbor.ABSENT : inside(b, attributes, 0);
      if (found != Cbor.ABSENT) {
        Value value = new Value(b, found);
        if (preferred.test(value)) {
          return value;
        }
        last = last == null ? value : last;
      }
    }
    return last;
  }

  /** Whether the name, or what it stands for, is this dotted key or leads into it. */
  public boolean means(String key) {
    return (key + ".").startsWith(name + ".") || (otherwise != null && otherwise.means(key));
  }

  /** Returns the value for people from the last of a span's events that has one, or null. */
  public @Nullable String textIn(List<EventView> events) {
    for (int i = events.size() - 1; i >= 0; i--) {
      Value value = in(events.get(i));
      if (value != null) {
        return value.forPeople();
      }
    }
    return null;
  }

  /** Whether the name leads to this field or into it. */
  public boolean covers(byte[] b, int key) {
    return startsWith(b, key, 0) || (otherwise != null && otherwise.covers(b, key));
  }

  private @Nullable Value builtIn(EventView event, Key key) {
    byte[] b = event.bytes();
    if (path.length > key.text.length()) {
      int found = event.has(key) ? inside(b, event.at(key), key.text.length() + 1) : Cbor.ABSENT;
      return found == Cbor.ABSENT ? null : new Value(b, found);
    }
    if (key == Key.LEVEL ? event.kind() != EventView.LOG : !event.has(key)) {
      return null;
    }
    made.reset(0);
    if (key.tag != Tag.NONE) {
      made.tag(key.tag);
    }
    if (key == Key.LEVEL) {
      made.integer(event.level());
    } else {
      new Value(b, event.at(key)).copyTo(made);
    }
    return new Value(made.array(), 0);
  }

  private @Nullable Value named(EventView event) {
    if (id != null && event.has(id)) {
      made.reset(0);
      made.text(
          id == Key.TRACE
              ? new Id(event.high(Key.TRACE), event.low(Key.TRACE)).toString()
              : HexFormat.of().toHexDigits(event.high(Key.SPAN)));
      return new Value(made.array(), 0);
    }
    byte[] b = event.bytes();
    int labels = event.labelCount();
    for (int i = event.fieldCount() + labels - 1; i >= 0; i--) {
      int found = under(b, i >= labels ? event.field(i - labels) : event.label(i), 0);
      if (found != Cbor.ABSENT) {
        return new Value(b, Cbor.tag(b, found) == Tag.LABEL ? Cbor.body(b, found) : found);
      }
    }
    return null;
  }

  /** Whether the path from this offset on is the key, or the key and a dot and more. */
  private boolean startsWith(byte[] b, int key, int from) {
    int length = Cbor.length(b, key);
    int end = from + length;
    return (end == path.length || (end < path.length && path[end] == '.'))
        && Arrays.equals(b, Cbor.body(b, key), Cbor.body(b, key) + length, path, from, end);
  }

  private int under(byte[] b, int key, int from) {
    if (!Cbor.is(b, key, Cbor.TEXT) || !startsWith(b, key, from)) {
      return Cbor.ABSENT;
    }
    int end = from + Cbor.length(b, key);
    return end == path.length ? Cbor.skip(b, key) : inside(b, Cbor.skip(b, key), end + 1);
  }

  private int inside(byte[] b, int value, int from) {
    int map = Cbor.untag(b, value);
    if (!Cbor.is(b, map, Cbor.MAP)) {
      // An error from Go is only its message.
      boolean message =
          Cbor.tag(b, value) == Tag.ERROR
              && new String(path, from, path.length - from, UTF_8).equals("message");
      return message && Cbor.is(b, map, Cbor.TEXT) ? map : Cbor.ABSENT;
    }
    for (int key = Cbor.body(b, map), end = Cbor.contentEnd(b, map);
        key < end;
        key = Cbor.skip(b, Cbor.skip(b, key))) {
      int found = under(b, key, from);
      if (found != Cbor.ABSENT) {
        return found;
      }
    }
    return Cbor.ABSENT;
  }
}
