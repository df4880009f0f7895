package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.data.EventData;
import io.opentelemetry.sdk.trace.data.LinkData;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.data.StatusData;
import java.util.List;

/** A span read from events. Its components are named for the methods that they implement. */
record ReplayedSpan(
    String getName,
    SpanKind getKind,
    SpanContext getSpanContext,
    SpanContext getParentSpanContext,
    StatusData getStatus,
    long getStartEpochNanos,
    long getEndEpochNanos,
    Attributes getAttributes,
    List<EventData> getEvents,
    List<LinkData> getLinks,
    int getTotalAttributeCount,
    int getTotalRecordedEvents,
    int getTotalRecordedLinks,
    InstrumentationScopeInfo getInstrumentationScopeInfo,
    Resource getResource)
    implements SpanData {
  @Override
  public boolean hasEnded() {
    return true;
  }

  @Override
  @SuppressWarnings("deprecation") // The interface still requires it.
  public io.opentelemetry.sdk.common.InstrumentationLibraryInfo getInstrumentationLibraryInfo() {
    return io.opentelemetry.sdk.common.InstrumentationLibraryInfo.create(
        getInstrumentationScopeInfo.getName(),
        getInstrumentationScopeInfo.getVersion(),
        getInstrumentationScopeInfo.getSchemaUrl());
  }
}
