package io.tlog.cli.input.json;

import com.google.protobuf.ByteString;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.ScopeSpans;
import io.opentelemetry.proto.trace.v1.Span;
import io.opentelemetry.proto.trace.v1.Status;
import io.tlog.cli.keys.Value;
import io.tlog.internal.support.Text;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/**
 * Reads the JSON that Jaeger's UI downloads. Jaeger keeps a span's kind, status and scope as tags,
 * and this turns them back into what they were in OTLP.
 */
final class JaegerTraces {
  private JaegerTraces() {}

  static ExportTraceServiceRequest toRequest(Map<?, ?> document) {
    ExportTraceServiceRequest.Builder request = ExportTraceServiceRequest.newBuilder();
    for (Map<?, ?> trace :
        document.containsKey("spans") ? List.of(document) : objects(document, "data")) {
      for (Map<?, ?> span : objects(trace, "spans")) {
        Map<?, ?> process =
            span.containsKey("process")
                ? object(span, "process")
                : object(object(trace, "processes"), text(span, "processID"));
        ResourceSpans.Builder resource = request.addResourceSpansBuilder();
        resource
            .getResourceBuilder()
            .addAttributesBuilder()
            .setKey("service.name")
            .getValueBuilder()
            .setStringValue(text(process, "serviceName"));
        objects(process, "tags")
            .forEach(tag -> resource.getResourceBuilder().addAttributes(attribute(tag)));
        span(span, resource.addScopeSpansBuilder());
      }
    }
    if (request.getResourceSpansCount() == 0) {
      throw new IllegalArgumentException(
          "this looks like Jaeger's JSON, but has no spans where Jaeger puts them");
    }
    return request.build();
  }

  private static void span(Map<?, ?> from, ScopeSpans.Builder scope) {
    long start = nanos(from, "startTime");
    Span.Builder span =
        scope
            .addSpansBuilder()
            .setTraceId(id(from, "traceID", 32))
            .setSpanId(id(from, "spanID", 16))
            .setName(text(from, "operationName"))
            .setStartTimeUnixNano(start)
            .setEndTimeUnixNano(Math.addExact(start, nanos(from, "duration")));
    references(from, span);
    objects(from, "tags").forEach(tag -> tag(tag, span, scope));
    for (Map<?, ?> log : objects(from, "logs")) {
      Span.Event.Builder event =
          span.addEventsBuilder().setTimeUnixNano(nanos(log, "timestamp")).setName("log");
      for (Map<?, ?> field : objects(log, "fields")) {
        if (text(field, "key").equals("event")) {
          event.setName(text(field, "value"));
        } else {
          event.addAttributes(attribute(field));
        }
      }
    }
  }

  /**
   * As in Jaeger, the parent is the first span of the same trace that this is a child of, or else
   * the first that it follows from. That one is also a link, so the kind of reference is not lost.
   */
  private static void references(Map<?, ?> from, Span.Builder span) {
    ByteString followed = ByteString.EMPTY;
    for (Map<?, ?> reference : objects(from, "references")) {
      ByteString trace = id(reference, "traceID", 32);
      ByteString other = id(reference, "spanID", 16);
      boolean mayBeParent = trace.equals(span.getTraceId()) && !other.equals(span.getSpanId());
      if (mayBeParent
          && span.getParentSpanId().isEmpty()
          && text(reference, "refType").equals("CHILD_OF")) {
        span.setParentSpanId(other);
      } else {
        span.addLinksBuilder().setTraceId(trace).setSpanId(other);
        followed = mayBeParent && followed.isEmpty() ? other : followed;
      }
    }
    // Old releases of Jaeger name the parent outside the references.
    if (span.getParentSpanId().isEmpty() && !text(from, "parentSpanID").matches("0*")) {
      span.setParentSpanId(id(from, "parentSpanID", 16));
    } else if (span.getParentSpanId().isEmpty()) {
      span.setParentSpanId(followed);
    }
  }

  private static void tag(Map<?, ?> tag, Span.Builder span, ScopeSpans.Builder scope) {
    String key = text(tag, "key");
    String value = text(tag, "value");
    if ((key.equals("error") && value.equals("true"))
        || (key.equals("otel.status_code") && value.equals("ERROR"))) {
      span.getStatusBuilder().setCode(Status.StatusCode.STATUS_CODE_ERROR);
      return;
    }
    switch (key) {
      case "span.kind" -> span.setKindValue(Math.max(0, MappedSpan.KINDS.indexOf(value)));
      case "otel.status_code" ->
          span.getStatusBuilder()
              .setCodeValue(
                  Math.max(
                      span.getStatus().getCodeValue(),
                      MappedSpan.STATUS_CODES.indexOf(Text.keyword(value))));
      case "otel.status_description" -> span.getStatusBuilder().setMessage(value);
      case "otel.scope.name", "otel.library.name" -> scope.getScopeBuilder().setName(value);
      case "otel.scope.version", "otel.library.version" ->
          scope.getScopeBuilder().setVersion(value);
      case "w3c.tracestate" -> span.setTraceState(value);
      default -> span.addAttributes(attribute(tag));
    }
  }

  private static KeyValue attribute(Map<?, ?> tag) {
    String text = text(tag, "value");
    AnyValue.Builder value = AnyValue.newBuilder();
    switch (text(tag, "type")) {
      case "bool" -> value.setBoolValue(text.equals("true"));
      case "int64" -> value.setIntValue(Long.parseLong(text));
      case "float64" -> value.setDoubleValue(Double.parseDouble(text));
      default -> value.setStringValue(text);
    }
    return KeyValue.newBuilder().setKey(text(tag, "key")).setValue(value).build();
  }

  /** Jaeger leaves out an id's leading zeros. */
  private static ByteString id(Map<?, ?> object, String key, int digits) {
    String id = text(object, key);
    if (!id.matches("\\p{XDigit}{1," + digits + "}")) {
      throw new IllegalArgumentException(
          Text.quote(id) + " is not a valid value for " + key + ", which is hex");
    }
    return ByteString.copyFrom(HexFormat.of().parseHex("0".repeat(digits - id.length()) + id));
  }

  private static long nanos(Map<?, ?> object, String key) {
    BigDecimal micros = Value.number(text(object, key));
    if (micros == null || micros.signum() < 0 || micros.doubleValue() > 9e15) {
      throw new IllegalArgumentException(
          Text.quote(text(object, key))
              + " is not a valid value for "
              + key
              + ", which is microseconds");
    }
    return Math.round(micros.doubleValue()) * 1000;
  }

  private static String text(Map<?, ?> object, String key) {
    return object.get(key) instanceof String text ? text : "";
  }

  private static Map<?, ?> object(Map<?, ?> object, String key) {
    return object.get(key) instanceof Map<?, ?> member ? member : Map.of();
  }

  private static List<Map<?, ?>> objects(Map<?, ?> object, String key) {
    return object.get(key) instanceof List<?> list
        ? list.stream()
            .filter(Map.class::isInstance)
            .<Map<?, ?>>map(element -> (Map<?, ?>) element)
            .toList()
        : List.of();
  }
}
