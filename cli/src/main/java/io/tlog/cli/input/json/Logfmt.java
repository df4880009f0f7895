package io.tlog.cli.input.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import io.tlog.cli.input.text.Pairs;
import io.tlog.cli.keys.Role;
import io.tlog.cli.otlp.OtlpJson;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Rewrites a line of logfmt as the JSON object that its logger would have written instead. */
final class Logfmt {
  /** These are text even where they look like a number or a list. */
  private static final Set<String> ALWAYS_TEXT =
      new HashSet<>(List.of("_m", "_n", "_h", "_s", "_p", "_tr", "_X", "_M", "_W"));

  static {
    for (Role role : List.of(Role.MESSAGE, Role.LOGGER, Role.THREAD, Role.TRACE, Role.SPAN)) {
      ALWAYS_TEXT.addAll(role.keys);
    }
  }

  private Logfmt() {}

  static Bytes toJson(Map<String, Pairs.Written> pairs) throws IOException {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try (JsonGenerator json = OtlpJson.JSON.createGenerator(text)) {
      json.writeStartObject();
      for (Map.Entry<String, Pairs.Written> pair : pairs.entrySet()) {
        json.writeFieldName(pair.getKey());
        write(pair.getKey(), pair.getValue(), json);
      }
      json.writeEndObject();
    }
    Bytes object = new Bytes(text.size());
    object.add(text.toByteArray());
    return object;
  }

  private static void write(String key, Pairs.Written value, JsonGenerator json)
      throws IOException {
    String text = value.text();
    if (ALWAYS_TEXT.contains(key)) {
      json.writeString(text);
    } else if (value.isLiteral() || isListOrMap(text)) {
      json.writeRawValue(text);
    } else if (!value.quoted() && (text.equals("null") || text.equals("<nil>"))) {
      json.writeNull();
    } else if (key.equals("_e")) {
      // Go writes a duration with its unit.
      json.writeNumber(Text.duration(text).toNanos());
    } else {
      json.writeString(text);
    }
  }

  private static boolean isListOrMap(String text) throws IOException {
    if (!text.startsWith("{") && !text.startsWith("[")) {
      return false;
    }
    try (JsonParser json = OtlpJson.JSON.createParser(text)) {
      json.nextToken();
      return json.skipChildren().nextToken() == null;
    } catch (JsonProcessingException e) {
      return false;
    }
  }
}
