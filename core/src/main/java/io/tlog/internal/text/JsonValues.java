package io.tlog.internal.text;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Tag;
import io.tlog.internal.wire.Validator;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Writes any value as strict JSON. */
public final class JsonValues {
  private static final Pattern NUMBER =
      Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d{1,9})?");

  private final StringBuilder digits = new StringBuilder();
  private final List<FieldList> members = new ArrayList<>();

  /** Whether text is a JSON number, short enough to be parsed quickly. */
  public static boolean isNumber(String text) {
    return text.length() <= 1000 && NUMBER.matcher(text).matches();
  }

  /** Returns the value as JSON. */
  public static String toJson(byte[] b, int item) {
    Bytes out = new Bytes(64);
    new JsonValues().write(b, item, out);
    return out.toString();
  }

  /** Returns text as it is, and any other value as JSON without quotes around it. */
  public static String toText(byte[] b, int item) {
    int at = Cbor.untag(b, item);
    if (Cbor.is(b, at, Cbor.TEXT)) {
      return Cbor.text(b, at, "");
    }
    String json = toJson(b, item);
    return json.startsWith("\"") ? json.substring(1, json.length() - 1) : json;
  }

  void write(byte[] b, int item, Bytes out) {
    if (!plain(b, item, out)) {
      value(b, item, 0, out);
    }
  }

  /** Text and integers, in a method that is small enough to inline. */
  static boolean plain(byte[] b, int at, Bytes out) {
    if (Cbor.major(b, at) == Cbor.TEXT) {
      Escapes.quoted(b, Cbor.body(b, at), Cbor.length(b, at), out);
    } else if (Cbor.isLong(b, at)) {
      out.decimal(Cbor.integer(b, at, 0));
    } else {
      return false;
    }
    return true;
  }

  private void value(byte[] b, int at, int depth, Bytes out) {
    switch (Cbor.major(b, at)) {
      case Cbor.TEXT -> Escapes.quoted(b, Cbor.body(b, at), Cbor.length(b, at), out);
      case Cbor.UNSIGNED, Cbor.NEGATIVE -> {
        if (Cbor.isLong(b, at)) {
          out.decimal(Cbor.integer(b, at, 0));
        } else {
          out.ascii(Cbor.bigInteger(b, at).toString());
        }
      }
      case Cbor.BYTES -> {
        out.add('"');
        out.add(Base64.getEncoder().encode(Cbor.content(b, at)));
        out.add('"');
      }
      case Cbor.ARRAY -> array(b, at, Tag.NONE, depth, out);
      case Cbor.MAP -> object(b, at, depth, out);
      case Cbor.TAG -> tagged(b, Cbor.tag(b, at), Cbor.body(b, at), depth, out);
      default -> simple(b, at, out);
    }
  }

  /** Writes a value as its tag says, or plainly if it does not have the tag's shape. */
  void tagged(byte[] b, int tag, int at, int depth, Bytes out) {
    int major = Cbor.major(b, at);
    String time = tag == Tag.TIME ? Times.text(b, at) : null;
    if (time != null) {
      Escapes.quoted(time, out);
    } else if (tag == Tag.ID && major == Cbor.BYTES && Cbor.length(b, at) == 16) {
      uuid(b, Cbor.body(b, at), out);
    } else if (tag == Tag.HEX && major == Cbor.BYTES) {
      hex(b, Cbor.body(b, at), Cbor.length(b, at), out);
    } else if (tag == Tag.BIG && isNumber(Cbor.text(b, at, ""))) {
      out.add(b, Cbor.body(b, at), Cbor.length(b, at));
    } else if (tag == Tag.CALLER && major == Cbor.MAP) {
      Escapes.quoted(Callers.fileAndLine(b, at, false), out);
    } else if (tag == Tag.CALLER && major == Cbor.ARRAY) {
      array(b, at, tag, depth, out);
    } else {
      value(b, at, depth, out);
    }
  }

  private void array(byte[] b, int array, int tag, int depth, Bytes out) {
    out.add('[');
    int first = Cbor.body(b, array);
    for (int at = first, end = Cbor.contentEnd(b, array); at < end; at = Cbor.skip(b, at)) {
      if (at != first) {
        out.add(',');
      }
      tagged(b, tag, at, depth, out);
    }
    out.add(']');
  }

  private void object(byte[] b, int map, int depth, Bytes out) {
    if (members.size() == depth) {
      members.add(new FieldList());
    }
    FieldList list = members.get(depth);
    list.clear();
    list.addMembers(b, map);
    Set<String> names = hasOddKey(list) ? new HashSet<>() : null;
    out.add('{');
    for (int i = 0; i < list.size(); i++) {
      if (i > 0) {
        out.add(',');
      }
      if (names == null) {
        value(b, list.key(i), depth + 1, out);
      } else {
        Escapes.quoted(unusedName(b, list.key(i), names), out);
      }
      out.add(':');
      value(b, list.value(i), depth + 1, out);
    }
    out.add('}');
  }

  /** Whether a key is not valid text, so that two different keys could print the same. */
  private static boolean hasOddKey(FieldList list) {
    for (int i = 0; i < list.size(); i++) {
      byte[] b = list.source(i);
      int key = list.key(i);
      if (Cbor.major(b, key) != Cbor.TEXT
          || !Validator.isUtf8(b, Cbor.body(b, key), Cbor.length(b, key))) {
        return true;
      }
    }
    return false;
  }

  /** Returns a key as text, with underscores in front until it is not among {@code taken}. */
  static String unusedName(byte[] b, int key, Set<String> taken) {
    int major = Cbor.major(b, Cbor.untag(b, key));
    // Quoting a map used as a key, level upon level, would grow without bound.
    String name = major == Cbor.MAP || major == Cbor.ARRAY ? "<key>" : toText(b, key);
    if (taken.add(name)) {
      return name;
    }
    name = "_" + name;
    while (!taken.add(name)) {
      name = name + "_" + taken.size();
    }
    return name;
  }

  private void simple(byte[] b, int at, Bytes out) {
    if (Cbor.isFloat(b, at)) {
      double value = Cbor.number(b, at, 0);
      digits.setLength(0);
      if (Double.isFinite(value)) {
        out.ascii(digits.append(value));
      } else {
        out.ascii(Double.isNaN(value) ? "\"NaN\"" : value > 0 ? "\"+Inf\"" : "\"-Inf\"");
      }
      return;
    }
    out.ascii(
        switch (Cbor.first(b, at)) {
          case Cbor.TRUE -> "true";
          case Cbor.FALSE -> "false";
          case Cbor.HIDDEN -> "\"<hidden>\"";
          case Cbor.SELF -> "\"<self>\"";
          default -> "null";
        });
  }

  static void hex(byte[] b, int at, int length, Bytes out) {
    out.add('"');
    out.hex(b, at, length);
    out.add('"');
  }

  private static void uuid(byte[] b, int at, Bytes out) {
    out.add('"');
    out.hex(b, at, 4);
    for (int group = 4; group <= 10; group += 2) {
      out.add('-');
      out.hex(b, at + group, group == 10 ? 6 : 2);
    }
    out.add('"');
  }
}
