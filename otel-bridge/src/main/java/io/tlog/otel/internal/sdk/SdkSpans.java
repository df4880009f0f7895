package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.sdk.trace.data.EventData;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.api.SpanContexts;
import io.tlog.otel.internal.mapping.OtelEventWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the SDK's spans as events. */
public final class SdkSpans {
  private SdkSpans() {}

  /** What a start event said. The SDK's own snapshot will not do: its links go on changing. */
  public record Started(String name, Attributes attributes, int links) {
    public static Started of(SpanData span) {
      return new Started(span.getName(), span.getAttributes(), span.getLinks().size());
    }
  }

  public static void start(SpanData span, OtelEventWriter writer) {
    writer.out.begin(EventView.START);
    writer.out.integer(Key.TIME, span.getStartEpochNanos());
    describe(span, writer);
  }

  /** Writes all that a start has but its time. */
  private static void describe(SpanData span, OtelEventWriter writer) {
    SpanContext ids = span.getSpanContext();
    SpanContext parent = span.getParentSpanContext();
    writer.describeSpan(
        span.getName(), OtelHost.KINDS.lastIndexOf(span.getKind()), SpanContexts.state(ids));
    SdkValues.ids(ids, parent.isRemote() ? EventView.REMOTE_PARENT : 0, writer.out);
    if (parent.isValid()) {
      writer.out.id(Key.PARENT, SpanContexts.span(parent), SpanContexts.traceLow(ids));
    }
    SdkValues.scope(span.getInstrumentationScopeInfo(), writer);
    writer.fields(SdkValues.pairs(span.getAttributes()));
    links(span, writer);
  }

  /** Writes what differs from the start, or the whole span if no start is known. */
  public static void finish(
      @Nullable Started start, SpanData span, List<EventData> events, OtelEventWriter writer) {
    writer.beginFinish(
        span.getStartEpochNanos(),
        span.getEndEpochNanos(),
        OtelHost.STATUS_CODES.indexOf(span.getStatus().getStatusCode()),
        span.getStatus().getDescription());
    if (start == null) {
      describe(span, writer);
    } else {
      changes(start, span, writer);
    }
    writer.dropped(
        span.getTotalAttributeCount() - span.getAttributes().size(),
        span.getTotalRecordedEvents() - span.getEvents().size(),
        span.getTotalRecordedLinks() - span.getLinks().size());
    writer.list(
        Key.EVENTS,
        events,
        event -> {
          writer.beginSpanEvent(event.getEpochNanos(), event.getName());
          writer.attributesAndDropped(
              SdkValues.pairs(event.getAttributes()), event.getDroppedAttributesCount());
        });
  }

  private static void changes(Started start, SpanData span, OtelEventWriter writer) {
    SdkValues.ids(span.getSpanContext(), 0, writer.out);
    if (!start.name.equals(span.getName())) {
      writer.message(span.getName());
    }
    if (!start.attributes.equals(span.getAttributes())) {
      span.getAttributes()
          .forEach(
              (key, value) -> {
                if (!value.equals(start.attributes.get(key))) {
                  writer.put(key.getKey(), SdkValues.plain(value));
                }
              });
    }
    if (start.links != span.getLinks().size()) {
      links(span, writer);
    }
  }

  private static void links(SpanData span, OtelEventWriter writer) {
    writer.list(
        Key.LINKS,
        span.getLinks(),
        link -> {
          SpanContext to = link.getSpanContext();
          writer.out.beginLink(
              SpanContexts.traceHigh(to),
              SpanContexts.traceLow(to),
              SpanContexts.span(to),
              SpanContexts.flags(to),
              SpanContexts.state(to));
          writer.attributesAndDropped(
              SdkValues.pairs(link.getAttributes()),
              link.getTotalAttributeCount() - link.getAttributes().size());
        });
  }
}
