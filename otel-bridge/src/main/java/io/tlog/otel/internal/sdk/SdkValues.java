package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.KeyValue;
import io.opentelemetry.api.common.Value;
import io.opentelemetry.api.common.ValueType;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.tlog.internal.encode.Pairs;
import io.tlog.internal.wire.EventWriter;
import io.tlog.otel.internal.api.SpanContexts;
import io.tlog.otel.internal.mapping.OtelEventWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the SDK's attributes, ids and scope. */
public final class SdkValues {
  private SdkValues() {}

  public static Pairs pairs(Attributes attributes) {
    return attributes.isEmpty()
        ? Pairs.NONE
        : action -> attributes.forEach((key, value) -> action.accept(key.getKey(), plain(value)));
  }

  static @Nullable Object plain(@Nullable Object attribute) {
    // A test for an interface that fails is slow, so the usual types are ruled out first.
    if (attribute instanceof String
        || attribute instanceof Long
        || !(attribute instanceof Value<?> value)) {
      return attribute;
    }
    if (!(value.getValue() instanceof List<?> elements)) {
      return value.getType().name().equals("EMPTY") ? null : value.getValue();
    }
    if (value.getType() == ValueType.ARRAY) {
      return elements.stream().map(SdkValues::plain).toList();
    }
    Map<String, @Nullable Object> members = new LinkedHashMap<>();
    elements.stream()
        .map(KeyValue.class::cast)
        .forEach(member -> members.put(member.getKey(), plain(member.getValue())));
    return members;
  }

  static void ids(SpanContext span, int extraFlags, EventWriter out) {
    out.ids(SpanContexts.traceHigh(span), SpanContexts.traceLow(span), SpanContexts.span(span));
    out.flags((SpanContexts.flags(span) & 0xFF) | extraFlags);
  }

  static void scope(InstrumentationScopeInfo scope, OtelEventWriter writer) {
    writer.scope(
        scope.getName(), scope.getVersion(), scope.getSchemaUrl(), pairs(scope.getAttributes()), 0);
  }
}
