package io.tlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What a command printed with {@code --format json}, as maps and lists. */
record Answer(Map<?, ?> members) {
  static Answer of(Object... arguments) throws IOException {
    String json =
        Cli.run(Stream.concat(Stream.of(arguments), Stream.of("--format", "json")).toArray()).ok();
    try (JsonParser parser = new JsonFactory().createParser(json)) {
      parser.nextToken();
      Answer answer = new Answer((Map<?, ?>) read(parser));
      assertThat(parser.nextToken()).isNull();
      return answer;
    }
  }

  private static Object read(JsonParser parser) throws IOException {
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      Map<String, Object> members = new LinkedHashMap<>();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        String key = parser.currentName();
        parser.nextToken();
        members.put(key, read(parser));
      }
      return members;
    }
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      List<Object> elements = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        elements.add(read(parser));
      }
      return elements;
    }
    return switch (parser.currentToken()) {
      case VALUE_NUMBER_INT -> (Object) parser.getLongValue();
      case VALUE_NUMBER_FLOAT -> (Object) parser.getDoubleValue();
      case VALUE_NULL -> null;
      default -> parser.getText();
    };
  }

  List<Answer> list(String key) {
    return ((List<?>) members.get(key)).stream().map(each -> new Answer((Map<?, ?>) each)).toList();
  }

  /** Follows the keys through nested objects. */
  Object get(String... path) {
    Object value = members;
    for (String key : path) {
      value = ((Map<?, ?>) value).get(key);
    }
    return value;
  }

  /** Returns one member of each object in a list. */
  List<Object> each(String list, String... path) {
    return list(list).stream().map(element -> element.get(path)).toList();
  }
}
