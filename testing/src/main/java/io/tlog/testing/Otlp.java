package io.tlog.testing;

import static java.util.stream.Collectors.joining;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.logs.v1.ResourceLogs;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.Span;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** OTLP's messages in forms that are easy to compare. */
public final class Otlp {
  private Otlp() {}

  public static List<Span> spans(List<ResourceSpans> resources) {
    return resources.stream()
        .flatMap(resource -> resource.getScopeSpansList().stream())
        .flatMap(scope -> scope.getSpansList().stream())
        .toList();
  }

  public static List<LogRecord> logs(List<ResourceLogs> resources) {
    return resources.stream()
        .flatMap(resource -> resource.getScopeLogsList().stream())
        .flatMap(scope -> scope.getLogRecordsList().stream())
        .toList();
  }

  public static List<Metric> metrics(List<ResourceMetrics> resources) {
    return resources.stream()
        .flatMap(resource -> resource.getScopeMetricsList().stream())
        .flatMap(scope -> scope.getMetricsList().stream())
        .toList();
  }

  /** The distinct resources, each with its schema. */
  public static Set<String> resources(
      List<ResourceSpans> spans, List<ResourceLogs> logs, List<ResourceMetrics> metrics) {
    Set<String> all = new HashSet<>();
    spans.forEach(each -> all.add(text(each.getResource()) + each.getSchemaUrl()));
    logs.forEach(each -> all.add(text(each.getResource()) + each.getSchemaUrl()));
    metrics.forEach(each -> all.add(text(each.getResource()) + each.getSchemaUrl()));
    return all;
  }

  /** The one span of that name. */
  public static Span named(List<Span> spans, String name) {
    List<Span> found = spans.stream().filter(span -> span.getName().equals(name)).toList();
    if (found.size() != 1) {
      throw new AssertionError(
          found.size()
              + " spans are named "
              + name
              + " among "
              + spans.stream().map(Span::getName).limit(50).toList());
    }
    return found.get(0);
  }

  public static String hex(ByteString id) {
    return HexFormat.of().formatHex(id.toByteArray());
  }

  public static Map<String, Object> toMap(List<KeyValue> attributes) {
    Map<String, Object> map = new LinkedHashMap<>();
    for (KeyValue pair : attributes) {
      if (map.put(pair.getKey(), plain(pair.getValue())) != null) {
        throw new AssertionError("the key " + pair.getKey() + " is repeated");
      }
    }
    return map;
  }

  private static Object plain(AnyValue value) {
    return switch (value.getValueCase()) {
      case STRING_VALUE -> value.getStringValue();
      case BOOL_VALUE -> value.getBoolValue();
      case INT_VALUE -> value.getIntValue();
      case DOUBLE_VALUE -> value.getDoubleValue();
      case BYTES_VALUE -> value.getBytesValue();
      case ARRAY_VALUE -> value.getArrayValue().getValuesList().stream().map(Otlp::plain).toList();
      case KVLIST_VALUE -> toMap(value.getKvlistValue().getValuesList());
      default -> Optional.empty();
    };
  }

  /**
   * One text for each record with all that is above it, sorted, so that batching and the order of
   * attributes make no difference.
   */
  public static List<String> flatten(List<? extends Message> resources) {
    return resources.stream().flatMap(Otlp::paths).sorted().toList();
  }

  private static Stream<String> paths(Message message) {
    StringBuilder own = new StringBuilder();
    List<Message> below = new ArrayList<>();
    message
        .getAllFields()
        .forEach(
            (field, value) -> {
              if (field
                  .getName()
                  .matches("scope_(spans|logs|metrics)|spans|log_records|metrics|data_points")) {
                ((List<?>) value).forEach(child -> below.add((Message) child));
              } else if (field
                      .getName()
                      .matches("gauge|sum|histogram|exponential_histogram|summary")
                  && value instanceof Message data) {
                own.append(field.getName());
                below.add(data);
              } else {
                own.append(field(field.getName(), value));
              }
            });
    return below.isEmpty()
        ? Stream.of(own.toString())
        : below.stream().flatMap(Otlp::paths).map(path -> own + "\n" + path);
  }

  private static String field(String name, Object value) {
    // An empty status and none are the same thing.
    return name.equals("status") && text(value).equals("{}") ? "" : name + "=" + text(value) + " ";
  }

  private static String text(Object value) {
    if (value instanceof Message message) {
      return message.getAllFields().entrySet().stream()
          .map(field -> field(field.getKey().getName(), field.getValue()))
          .collect(joining("", "{", "}"));
    }
    if (value instanceof List<?> list) {
      Stream<String> texts = list.stream().map(Otlp::text);
      return (list.get(0) instanceof KeyValue ? texts.sorted() : texts).toList().toString();
    }
    return value instanceof ByteString bytes ? hex(bytes) : value.toString();
  }
}
