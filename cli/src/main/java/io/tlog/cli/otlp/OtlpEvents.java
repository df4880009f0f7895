package io.tlog.cli.otlp;

import com.google.protobuf.Message;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.common.v1.InstrumentationScope;
import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.logs.v1.ResourceLogs;
import io.opentelemetry.proto.logs.v1.ScopeLogs;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import io.opentelemetry.proto.metrics.v1.ScopeMetrics;
import io.opentelemetry.proto.resource.v1.Resource;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.ScopeSpans;
import io.opentelemetry.proto.trace.v1.Span;
import io.tlog.Sink;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.span.Frame;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.EncodedResource;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.mapping.OtelEventWriter;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;

/** Turns one request into events. A record that is not valid is counted, and costs no other. */
public final class OtlpEvents {
  private static final int HAS_IS_REMOTE = 0x100;

  private final Sink sink;
  private long rejected;
  private String cause = "";

  /** Where a record stands in its request. */
  private record Place(EncodedResource resource, InstrumentationScope scope, String schemaUrl) {
    void writeScope(OtelEventWriter writer) {
      writer.scope(
          scope.getName(),
          scope.getVersion(),
          schemaUrl,
          ProtoValues.pairs(scope.getAttributesList()),
          scope.getDroppedAttributesCount());
    }
  }

  public OtlpEvents(Sink sink) {
    this.sink = sink;
  }

  /** Adds the requests' events to the queue, and then throws if any record was not valid. */
  public static void addAll(List<Message> requests, Queue<byte[]> queue) throws IOException {
    OtlpEvents events =
        new OtlpEvents(
            (event, offset, length) ->
                queue.add(Arrays.copyOfRange(event, offset, offset + length)));
    for (Message request : requests) {
      events.write(request);
    }
    if (events.rejected > 0) {
      throw new IllegalArgumentException(events.complaint());
    }
  }

  public long rejected() {
    return rejected;
  }

  void reject(long count, String why) {
    if (count > 0) {
      rejected += count;
      cause = why;
    }
  }

  public String complaint() {
    return rejected + " record(s) rejected: " + cause;
  }

  public void write(Message request) throws IOException {
    if (request instanceof ExportTraceServiceRequest traces) {
      for (ResourceSpans from : traces.getResourceSpansList()) {
        EncodedResource resource = encode(from.getResource(), from.getSchemaUrl());
        for (ScopeSpans scope : from.getScopeSpansList()) {
          for (Span span : scope.getSpansList()) {
            span(span, new Place(resource, scope.getScope(), scope.getSchemaUrl()));
          }
        }
      }
    } else if (request instanceof ExportLogsServiceRequest logs) {
      for (ResourceLogs from : logs.getResourceLogsList()) {
        EncodedResource resource = encode(from.getResource(), from.getSchemaUrl());
        for (ScopeLogs scope : from.getScopeLogsList()) {
          for (LogRecord log : scope.getLogRecordsList()) {
            log(log, new Place(resource, scope.getScope(), scope.getSchemaUrl()));
          }
        }
      }
    } else {
      for (ResourceMetrics from :
          ((ExportMetricsServiceRequest) request).getResourceMetricsList()) {
        EncodedResource resource = encode(from.getResource(), from.getSchemaUrl());
        for (ScopeMetrics scope : from.getScopeMetricsList()) {
          for (Metric metric : scope.getMetricsList()) {
            metric(metric, new Place(resource, scope.getScope(), scope.getSchemaUrl()));
          }
        }
      }
    }
  }

  private static EncodedResource encode(Resource resource, String schemaUrl) {
    return new EncodedResource(
        ProtoValues.pairs(resource.getAttributesList()),
        resource.getDroppedAttributesCount(),
        schemaUrl,
        Frame.NO_FIELDS,
        Hiding.NONE);
  }

  private void emit(Place place, Consumer<OtelEventWriter> event) throws IOException {
    OtelEventWriter writer = OtelEventWriter.acquire(place.resource);
    try {
      event.accept(writer);
      writer.end();
      sink.write(writer.out.array(), 0, writer.out.size());
    } finally {
      writer.release();
    }
  }

  private void span(Span span, Place place) throws IOException {
    long high = ProtoValues.half(span.getTraceId(), 16, 0);
    long low = ProtoValues.half(span.getTraceId(), 16, 1);
    long id = ProtoValues.half(span.getSpanId(), 8, 0);
    if ((high | low) == 0 || id == 0 || (span.getParentSpanId().size() | 8) != 8) {
      reject(1, "a trace id is 16 bytes and a span id 8, and neither is all zeros");
      return;
    }
    // Whoever exported the span meant it to be kept, whatever its flags say.
    int flags =
        flags(span.getFlags())
            | ((span.getFlags() & EventView.SAMPLED) == 0 ? EventView.EXPORTED : 0);
    emit(
        place,
        writer -> {
          writer.beginStart(
              span.getStartTimeUnixNano(),
              span.getName(),
              known(span.getKindValue(), MappedSpan.KINDS),
              span.getTraceState());
          writer.out.ids(high, low, id);
          writer.out.flags(flags);
          if (!span.getParentSpanId().isEmpty()) {
            writer.out.id(Key.PARENT, ProtoValues.half(span.getParentSpanId(), 8, 0), low);
          }
          place.writeScope(writer);
          writer.fields(ProtoValues.pairs(span.getAttributesList()));
          writer.list(
              Key.LINKS,
              span.getLinksList(),
              link -> {
                writer.out.beginLink(
                    ProtoValues.half(link.getTraceId(), 16, 0),
                    ProtoValues.half(link.getTraceId(), 16, 1),
                    ProtoValues.half(link.getSpanId(), 8, 0),
                    flags(link.getFlags()),
                    link.getTraceState());
                writer.attributesAndDropped(
                    ProtoValues.pairs(link.getAttributesList()), link.getDroppedAttributesCount());
              });
        });
    emit(
        place,
        writer -> {
          writer.beginFinish(
              span.getStartTimeUnixNano(),
              span.getEndTimeUnixNano(),
              known(span.getStatus().getCodeValue(), MappedSpan.STATUS_CODES),
              span.getStatus().getMessage());
          writer.out.ids(high, low, id);
          writer.out.flags(flags);
          writer.dropped(
              span.getDroppedAttributesCount(),
              span.getDroppedEventsCount(),
              span.getDroppedLinksCount());
          writer.list(
              Key.EVENTS,
              span.getEventsList(),
              event -> {
                writer.beginSpanEvent(event.getTimeUnixNano(), event.getName());
                writer.attributesAndDropped(
                    ProtoValues.pairs(event.getAttributesList()),
                    event.getDroppedAttributesCount());
              });
        });
  }

  private static int flags(int theirs) {
    return (theirs & 0xFF)
        | ((theirs & HAS_IS_REMOTE) == 0
            ? EventView.PARENT_PLACE_UNKNOWN
            : theirs & EventView.REMOTE_PARENT);
  }

  /** A constant of a later version of the protocol counts as unspecified. */
  static int known(int number, List<String> names) {
    return number < 0 || number >= names.size() ? 0 : number;
  }

  private void log(LogRecord log, Place place) throws IOException {
    long high = ProtoValues.half(log.getTraceId(), 16, 0);
    long low = ProtoValues.half(log.getTraceId(), 16, 1);
    long span = ProtoValues.half(log.getSpanId(), 8, 0);
    emit(
        place,
        writer -> {
          writer.beginLog(
              log.getTimeUnixNano(),
              log.getObservedTimeUnixNano(),
              log.getSeverityNumberValue(),
              log.getSeverityText());
          if (log.hasBody()) {
            writer.body(ProtoValues.plain(log.getBody()));
          }
          writer.text(Key.EVENT_NAME, log.getEventName());
          if (span != 0) {
            writer.out.ids(high, low, span);
          } else if ((high | low) != 0) {
            writer.out.id(Key.TRACE, high, low);
          }
          if ((high | low | span) != 0) {
            writer.out.flags(log.getFlags() & 0xFF);
          } else if (log.getFlags() != 0) {
            writer.out.key(Key.FLAGS).integer(log.getFlags() & 0xFF);
          }
          place.writeScope(writer);
          writer.dropped(log.getDroppedAttributesCount(), 0, 0);
          writer.fields(ProtoValues.pairs(log.getAttributesList()));
        });
  }

  private void metric(Metric metric, Place place) throws IOException {
    for (ProtoPoints.Point point : ProtoPoints.of(metric)) {
      if (point.valid()) {
        emit(place, point.write().andThen(place::writeScope));
      } else {
        reject(
            1,
            "a metric point has a time, and a number point has a value or says that it has none");
      }
    }
  }
}
