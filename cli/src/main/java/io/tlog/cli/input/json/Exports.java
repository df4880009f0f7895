package io.tlog.cli.input.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.tlog.cli.input.text.Line;
import io.tlog.cli.keys.Timestamps;
import io.tlog.cli.keys.Value;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes the lines that programs printed out of the answers of CloudWatch and Cloud Logging. */
final class Exports {
  /** The keys of filter-log-events, get-log-events, a subscription and a Logs Insights query. */
  private static final Set<String> OF_CLOUDWATCH =
      Set.copyOf(
          Text.split(
              "events searchedLogStreams nextToken NextToken nextForwardToken nextBackwardToken ResponseMetadata logEvents messageType owner logGroup logStream subscriptionFilters policyLevel results statistics status queryLanguage encryptionKey",
              ' '));

  private static final Set<String> OF_ONE_EVENT =
      Set.of(
          "timestamp",
          "message",
          "ingestionTime",
          "logStreamName",
          "eventId",
          "id",
          "extractedFields");
  private static final Set<String> OF_CLOUD_LOGGING = Set.of("entries", "nextPageToken");

  private Exports() {}

  /** Returns the lines, or null if the object with these keys is no such answer. */
  static @Nullable List<Line> linesOf(Bytes object, Set<String> keys) throws IOException {
    if (keys.contains("entries") && OF_CLOUD_LOGGING.containsAll(keys)) {
      return entries(object);
    }
    boolean single = keys.contains("ingestionTime") && OF_ONE_EVENT.containsAll(keys);
    if (!single && !OF_CLOUDWATCH.containsAll(keys)) {
      return null;
    }
    Map<?, ?> answer = Documents.tree(object);
    Object events =
        single
            ? List.of(answer)
            : answer.get(
                keys.contains("events")
                    ? "events"
                    : keys.contains("results") ? "results" : "logEvents");
    if (!(events instanceof List<?> list)) {
      return null;
    }
    List<Line> lines = new ArrayList<>();
    for (Object element : list) {
      Map<?, ?> event = element instanceof Map<?, ?> map ? map : ofRow(element);
      if (!(event.get("message") instanceof String message)
          || !OF_ONE_EVENT.containsAll(event.keySet())) {
        return null;
      }
      Object stream =
          event.containsKey("logStreamName") ? event.get("logStreamName") : answer.get("logStream");
      long time = time(String.valueOf(event.get("timestamp")));
      // JSON stays whole, even if it is pretty-printed.
      for (String line :
          message.startsWith("{") ? List.of(message.strip()) : message.lines().toList()) {
        lines.add(
            new Line(line.getBytes(UTF_8), time, stream instanceof String name ? name : "", true));
      }
    }
    return lines;
  }

  /** Logs Insights gives each event as a list of fields and values. */
  private static Map<?, ?> ofRow(Object row) {
    Map<String, Object> event = new HashMap<>();
    for (Object cell : row instanceof List<?> cells ? cells : List.of()) {
      if (cell instanceof Map<?, ?> pair && pair.get("value") instanceof String value) {
        switch (String.valueOf(pair.get("field"))) {
          case "@message" -> event.put("message", value);
          case "@timestamp" -> event.put("timestamp", value + "Z");
          case "@logStream" -> event.put("logStreamName", value);
          default -> {} // A query derives the other fields from the message.
        }
      }
    }
    return event;
  }

  private static long time(String text) {
    BigDecimal millis = Value.number(text);
    return millis == null ? Timestamps.parse(text) : Timestamps.ofEpoch(millis);
  }

  private static @Nullable List<Line> entries(Bytes object) throws IOException {
    List<Line> lines = new ArrayList<>();
    try (JsonParser json = Documents.parser(object)) {
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        if (json.nextToken() != JsonToken.START_ARRAY || !key.equals("entries")) {
          json.skipChildren();
          continue;
        }
        while (json.nextToken() == JsonToken.START_OBJECT) {
          int from = (int) json.currentTokenLocation().getByteOffset();
          int to = (int) json.skipChildren().currentLocation().getByteOffset();
          lines.add(
              new Line(Arrays.copyOfRange(object.array(), from, to), Timestamps.NONE, "", true));
        }
        return json.currentToken() == JsonToken.END_ARRAY ? lines : null;
      }
    }
    return null;
  }
}
