package io.tlog.cli.input.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.Message;
import io.tlog.cli.input.text.Line;
import io.tlog.cli.keys.Role;
import io.tlog.cli.otlp.OtlpJson;
import io.tlog.cli.otlp.Signal;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Key;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells from its keys what a JSON object is, and reads the kinds that are not one log. */
final class Documents {
  /** Query APIs put their answer under one of these. */
  private static final Set<String> WRAPPERS = Set.of("result", "trace", "data", "traces");

  /** Trace formats that would otherwise pass for logs, each with keys that it always has. */
  private static final Map<Set<String>, String> NOT_READ =
      Map.of(
          Set.of("traceId", "id", "localEndpoint"), "Zipkin's",
          Set.of("traceId", "id", "binaryAnnotations"), "Zipkin's",
          Set.of("traceId", "id", "name", "timestamp", "duration"),
              "Zipkin's, or that of OpenTelemetry's console exporter for JavaScript",
          Set.of("traceEvents"), "Chrome's",
          Set.of("ph", "ts", "pid"), "Chrome's",
          Set.of("trace_id", "id", "start_time"), "X-Ray's",
          Set.of("Traces", "UnprocessedTraceIds"), "X-Ray's",
          Set.of("trace_id", "span_id", "resource", "start", "duration"), "Datadog's",
          Set.of("context", "parent_id", "start_time", "end_time"),
              "that of OpenTelemetry's console exporter for Python",
          Set.of("SpanContext", "StartTime", "EndTime"),
              "that of OpenTelemetry's console exporter for Go");

  /** The whole input is in a format that is not read. */
  static final class UnreadFormatException extends IOException {
    UnreadFormatException(String format) {
      super(
          "this trace format is "
              + format
              + ", which is not read; export the traces as OTLP/JSON or Jaeger's JSON");
    }
  }

  private final List<Message> requests = new ArrayList<>();
  private final Set<String> keys = new HashSet<>();
  private boolean jaeger;
  private boolean ours;

  private Documents() {}

  static Documents of(Bytes object) throws IOException {
    Documents found = new Documents();
    try (JsonParser json = parser(object)) {
      found.listKeys(json);
    }
    if (found.mayHoldRequests()) {
      try (JsonParser json = parser(object)) {
        found.scan(json, new HashSet<>());
      }
    }
    if (found.jaeger) {
      found.requests.add(JaegerTraces.toRequest(tree(object)));
    } else if (found.keys.contains("scopeSpans")
        || found.keys.contains("scopeLogs")
        || found.keys.contains("scopeMetrics")) {
      // Java's logging exporter prints each resource of a request alone.
      String signal =
          found.keys.contains("scopeSpans")
              ? "Spans"
              : found.keys.contains("scopeLogs") ? "Logs" : "Metrics";
      Bytes request = new Bytes(object.size() + 32);
      request.ascii("{\"resource" + signal + "\":[");
      request.add(object.array(), 0, object.size());
      request.ascii("]}");
      try (JsonParser json = parser(request)) {
        found.scan(json, new HashSet<>());
      }
    }
    for (Map.Entry<Set<String>, String> format : NOT_READ.entrySet()) {
      if (found.keys.containsAll(format.getKey())
          && found.keys.stream().noneMatch(Role.LEVEL.keys::contains)) {
        throw new UnreadFormatException(
            found.keys.contains("localEndpoint") ? "Zipkin's" : format.getValue());
      }
    }
    return found;
  }

  /** It gives up at a key of ours, since our own events may have any fields. */
  private void listKeys(JsonParser json) throws IOException {
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      if (Key.isReserved(key)) {
        keys.clear();
        ours = true;
        return;
      }
      keys.add(key);
      json.nextToken();
      json.skipChildren();
    }
  }

  /** A log may quote a request, or have a field of such a name, and stays a log. */
  private boolean mayHoldRequests() {
    boolean log =
        keys.stream()
            .anyMatch(key -> Role.LEVEL.keys.contains(key) || Role.MESSAGE.keys.contains(key));
    return keys.stream()
        .anyMatch(
            key ->
                Signal.ofJsonKey(key) != null
                    || (!log
                        && (WRAPPERS.contains(key)
                            || key.equals("batches")
                            || key.equals("traceID"))));
  }

  private void scan(JsonParser json, Set<String> seen) throws IOException {
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      seen.add(key);
      boolean array = json.nextToken() == JsonToken.START_ARRAY;
      // Tempo's first API has its own name for the resources.
      Signal signal =
          key.equals("batches") && keys.size() == 1 ? Signal.TRACES : Signal.ofJsonKey(key);
      if (array && signal != null) {
        requests.add(OtlpJson.readResources(json, signal));
      } else if (WRAPPERS.contains(key) && json.currentToken().isStructStart()) {
        scanWrapped(json, array);
      } else {
        json.skipChildren();
      }
    }
    jaeger |= seen.contains("traceID") && seen.contains("spans");
  }

  private void scanWrapped(JsonParser json, boolean array) throws IOException {
    if (!array) {
      scan(json, new HashSet<>());
    }
    while (array && json.nextToken() != JsonToken.END_ARRAY) {
      if (json.currentToken() == JsonToken.START_OBJECT) {
        scan(json, new HashSet<>());
      } else {
        json.skipChildren();
      }
    }
  }

  /** Returns the OTLP requests that it stands for; none if it is a log. */
  List<Message> requests() {
    return requests;
  }

  /** Whether it is an event or a wrapper, and not some object that a message quotes. */
  boolean standsAlone() {
    // The body of an HTTP error has a time and a message as well.
    boolean log =
        Role.makeALog(keys)
            && (!keys.contains("status") || keys.stream().anyMatch(Role.LEVEL.keys::contains));
    return log || ours || !requests.isEmpty() || isDockers() || isJournals();
  }

  /** Returns the lines in a log service's answer, or null if it is none. */
  @Nullable List<Line> exported(Bytes object) throws IOException {
    return keys.isEmpty() ? null : Exports.linesOf(object, keys);
  }

  boolean isDockers() {
    return keys.contains("log")
        && keys.contains("stream")
        && keys.contains("time")
        && keys.size() <= (keys.contains("attrs") ? 4 : 3);
  }

  boolean isJournals() {
    return keys.contains("MESSAGE") && keys.contains("__REALTIME_TIMESTAMP");
  }

  /** Returns a parser that stands at the object's start. */
  static JsonParser parser(Bytes object) throws IOException {
    JsonParser json = OtlpJson.JSON.createParser(object.array(), 0, object.size());
    json.nextToken();
    return json;
  }

  /** Returns the object as maps and lists, with every other value as its text. */
  static Map<?, ?> tree(Bytes object) throws IOException {
    try (JsonParser json = parser(object)) {
      return (Map<?, ?>) tree(json);
    }
  }

  private static Object tree(JsonParser json) throws IOException {
    if (json.currentToken() == JsonToken.START_OBJECT) {
      Map<String, Object> members = new HashMap<>();
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        if (json.nextToken() != JsonToken.VALUE_NULL) {
          members.put(key, tree(json));
        }
      }
      return members;
    }
    if (json.currentToken() != JsonToken.START_ARRAY) {
      return json.getText();
    }
    List<Object> elements = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      elements.add(tree(json));
    }
    return elements;
  }
}
