package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.Value;
import io.opentelemetry.api.logs.Severity;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.resources.Resource;
import org.jspecify.annotations.Nullable;

/** A log read from an event. Its components are named for the methods that they implement. */
record ReplayedLog(
    Resource getResource,
    InstrumentationScopeInfo getInstrumentationScopeInfo,
    long getTimestampEpochNanos,
    long getObservedTimestampEpochNanos,
    SpanContext getSpanContext,
    Severity getSeverity,
    @Nullable String getSeverityText,
    @Nullable Value<?> getBodyValue,
    @Nullable String getEventName,
    Attributes getAttributes,
    int getTotalAttributeCount)
    implements LogRecordData {
  @Override
  @SuppressWarnings("deprecation") // The interface still requires it.
  public io.opentelemetry.sdk.logs.data.Body getBody() {
    return getBodyValue == null
        ? io.opentelemetry.sdk.logs.data.Body.empty()
        : io.opentelemetry.sdk.logs.data.Body.string(getBodyValue.asString());
  }
}
