package io.tlog.cli.input.json;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.tlog.Caller;
import io.tlog.Id;
import io.tlog.cli.keys.Timestamps;
import io.tlog.internal.encode.CallSites;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import io.tlog.otel.internal.mapping.ResourceNames;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Makes an event of a JSON object with the wire's keys. JSON has lost most types, so only those
 * that a key or a shape implies come back.
 */
final class JsonLine {
  private static final Map<String, Key> BUILT_IN =
      Key.ALL.stream().collect(toMap(key -> key.text, key -> key));
  private static final Set<Key> INTEGERS =
      EnumSet.of(Key.LEVEL, Key.ELAPSED, Key.FLAGS, Key.SEVERITY);
  private static final Pattern PLACE = Pattern.compile("(?s)(.*?)(?::(\\d{1,9}))?");

  private final EventWriter out = new EventWriter();
  private final Map<String, String> w3c = new LinkedHashMap<>();

  /** The result is valid until the next call. */
  byte[] read(JsonParser json) throws IOException {
    out.reset(0);
    out.beginMap();
    w3c.clear();
    boolean inSpan = false;
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      boolean text = json.nextToken() == JsonToken.VALUE_STRING;
      Key key = BUILT_IN.get(name);
      inSpan |= key == Key.SPAN;
      if (key != null) {
        builtIn(key, json);
      } else if (text && (name.equals("trace_id") || name.equals("span_id"))) {
        w3c.put(name, json.getText());
      } else {
        field(name, json);
      }
    }
    if (inSpan && isId(w3c.getOrDefault("trace_id", ""))) {
      id(out.key(Key.TRACE), requireNonNull(w3c.get("trace_id")));
    } else {
      w3c.forEach((name, value) -> out.text(name).text(value));
    }
    out.endEvent(EncodedPairs.NONE);
    return out.array();
  }

  private static boolean isId(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (!HexFormat.isHexDigit(text.charAt(i))) {
        return false;
      }
    }
    return text.length() == 32;
  }

  private void builtIn(Key key, JsonParser json) throws IOException {
    out.key(key);
    if (INTEGERS.contains(key)
        && json.currentToken() != JsonToken.VALUE_NUMBER_INT
        && json.getText().matches("-?\\d{1,18}(\\.0+)?")) {
      // Tools that rewrite JSON turn 2 into 2.0 or "2".
      out.integer(new BigDecimal(json.getText()).longValue());
      return;
    }
    if (json.currentToken() != JsonToken.VALUE_STRING) {
      value(json, key != Key.BODY);
      return;
    }
    String text = json.getText();
    switch (key) {
      case TIME, OBSERVED -> out.integer(nanos(text));
      case SPAN, PARENT, TRACE -> id(out, text);
      case VALUE -> out.floating(Double.parseDouble(text.replace("Inf", "Infinity")));
      case CALLER -> {
        Matcher place = PLACE.matcher(text);
        CallSites.write(
            place.matches() && place.group(2) != null
                ? new Caller("", place.group(1), Integer.parseInt(place.group(2)))
                : new Caller("", text, 0),
            out);
      }
      default -> out.text(text);
    }
  }

  private void field(String name, JsonParser json) throws IOException {
    out.text(name);
    if (ResourceNames.isAlias(name)) {
      out.tag(Tag.LABEL);
    } else if ((name.equals("err") || name.equals("error"))
        && (json.currentToken() == JsonToken.START_OBJECT
            || json.currentToken() == JsonToken.VALUE_NULL
            || (json.currentToken() == JsonToken.VALUE_STRING && json.getTextLength() > 0))) {
      out.tag(Tag.ERROR);
    }
    value(json, false);
  }

  /** In a value of our own, such as a link, the names of members tell their types. */
  private void value(JsonParser json, boolean ours) throws IOException {
    switch (json.currentToken()) {
      case START_OBJECT -> {
        out.beginMap();
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
          member(name, json, ours);
        }
        out.end();
      }
      case START_ARRAY -> {
        out.beginArray();
        while (json.nextToken() != JsonToken.END_ARRAY) {
          value(json, ours);
        }
        out.end();
      }
      case VALUE_STRING -> out.text(json.getText());
      case VALUE_NUMBER_INT -> {
        if (json.getNumberType() == JsonParser.NumberType.BIG_INTEGER) {
          out.tag(Tag.BIG).text(json.getText());
        } else {
          out.integer(json.getLongValue());
        }
      }
      case VALUE_NUMBER_FLOAT -> out.floating(json.getDoubleValue());
      case VALUE_NULL -> out.add(Cbor.NULL);
      default -> out.bool(json.getBooleanValue());
    }
  }

  private void member(String name, JsonParser json, boolean ours) throws IOException {
    out.text(name);
    boolean typed = json.nextToken() == JsonToken.VALUE_STRING && ours;
    if (typed && (name.equals("trace") || name.equals("span"))) {
      id(out.tag(Tag.ID), json.getText());
    } else if (typed && (name.equals("time") || name.equals("start"))) {
      out.tag(Tag.TIME).integer(nanos(json.getText()));
    } else {
      value(json, ours && !name.equals("attributes") && !name.equals("metadata"));
    }
  }

  private static void id(CborWriter out, String text) {
    Id id = Id.parse(text);
    out.id(id.high(), id.low());
  }

  private static long nanos(String time) {
    long nanos = Timestamps.parse(time);
    if (nanos == Timestamps.NONE) {
      throw new IllegalArgumentException(
          Text.quote(time) + " is not a time such as 2026-01-31T12:00:00Z");
    }
    return nanos;
  }
}
