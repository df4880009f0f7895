package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.Value;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.opentelemetry.sdk.common.InstrumentationScopeInfoBuilder;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.data.EventData;
import io.opentelemetry.sdk.trace.data.LinkData;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.data.StatusData;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.api.ApiValues;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.api.SpanContexts;
import io.tlog.otel.internal.mapping.MappedAttributes;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.mapping.Severities;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes the SDK's data from events. Not thread-safe. */
public final class SdkData {
  private static final byte[] NO_DEFAULTS = {(byte) 0xA0};

  private final MappedAttributes attributes = new MappedAttributes();
  private final ApiValues values = new ApiValues();

  public SpanData span(MappedSpan span) {
    EventView first = span.first();
    Key trace = first.traceKey();
    SpanContext parent =
        first.high(Key.PARENT) == 0
            ? SpanContext.getInvalid()
            : SpanContexts.of(
                first.high(trace), first.low(trace), first.high(Key.PARENT), first.flags(), "");
    Attributes own = values.toAttributes(span.attributes(attributes));
    List<EventData> events = events(span);
    List<LinkData> links = links(span);
    return new ReplayedSpan(
        span.name(),
        OtelHost.KINDS.get(span.kind()),
        SpanContexts.of(first),
        parent,
        StatusData.create(OtelHost.STATUS_CODES.get(span.statusCode()), span.statusMessage()),
        span.startTime(),
        span.endTime(),
        own,
        events,
        links,
        own.size() + span.dropped("attributes"),
        events.size() + span.dropped("events"),
        links.size() + span.dropped("links"),
        scope(first),
        resource(first));
  }

  public LogRecordData log(EventView log) {
    Value<?> body =
        log.has(Key.BODY)
            ? ApiValues.toValue(log.bytes(), log.at(Key.BODY), 0)
            : log.has(Key.MESSAGE) ? Value.of(log.text(Key.MESSAGE)) : null;
    Attributes own = values.toAttributes(attributes.ofLog(log));
    return new ReplayedLog(
        resource(log),
        scope(log),
        log.time(),
        log.integer(Key.OBSERVED, log.time()),
        SpanContexts.of(log),
        Severities.of(log),
        orNull(Severities.text(log)),
        body,
        orNull(log.text(Key.EVENT_NAME)),
        own,
        own.size() + MappedSpan.dropped(log, "attributes"));
  }

  public Resource resource(EventView event) {
    Resource labels =
        Resource.create(
            values.toAttributes(attributes.ofResource(event, NO_DEFAULTS)),
            orNull(Cbor.text(event.bytes(), MappedAttributes.schemaOf(event), "")));
    return MappedAttributes.hasWholeResource(event) ? labels : Resource.getDefault().merge(labels);
  }

  public Attributes metricAttributes(EventView point) {
    return values.toAttributes(attributes.ofMetric(point));
  }

  private List<EventData> events(MappedSpan span) {
    List<EventData> events = new ArrayList<>();
    byte[] b = span.latest(Key.EVENTS).bytes();
    for (int event : Cbor.elements(b, span.latest(Key.EVENTS).at(Key.EVENTS))) {
      Attributes own = attributesOf(b, event);
      events.add(
          EventData.create(
              Cbor.integer(b, Cbor.member(b, event, "time"), 0),
              Cbor.text(b, Cbor.member(b, event, "name"), ""),
              own,
              total(b, event, own)));
    }
    EventView failed = span.withException();
    if (failed != null) {
      events.add(
          EventData.create(
              span.endTime(),
              MappedSpan.EXCEPTION_EVENT,
              values.toAttributes(attributes.ofException(failed))));
    }
    return events;
  }

  private List<LinkData> links(MappedSpan span) {
    List<LinkData> links = new ArrayList<>();
    byte[] b = span.latest(Key.LINKS).bytes();
    for (int link : Cbor.elements(b, span.latest(Key.LINKS).at(Key.LINKS))) {
      Attributes own = attributesOf(b, link);
      links.add(LinkData.create(SpanContexts.ofLink(b, link), own, total(b, link, own)));
    }
    return links;
  }

  private InstrumentationScopeInfo scope(EventView event) {
    InstrumentationScopeInfoBuilder scope =
        InstrumentationScopeInfo.builder(OtelHost.scopeName(event));
    Optional.ofNullable(orNull(Cbor.text(event.bytes(), event.at(Key.SCOPE, "version"), "")))
        .ifPresent(scope::setVersion);
    Optional.ofNullable(orNull(Cbor.text(event.bytes(), event.at(Key.SCOPE, "schema"), "")))
        .ifPresent(scope::setSchemaUrl);
    return scope.setAttributes(attributesOf(event.bytes(), event.at(Key.SCOPE))).build();
  }

  private Attributes attributesOf(byte[] b, int map) {
    return values.toAttributes(attributes.ofMap(b, Cbor.member(b, map, "attributes")));
  }

  private static int total(byte[] b, int map, Attributes kept) {
    return kept.size() + (int) Cbor.integer(b, Cbor.member(b, map, "dropped"), 0);
  }

  private static @Nullable String orNull(String text) {
    return text.isEmpty() ? null : text;
  }
}
