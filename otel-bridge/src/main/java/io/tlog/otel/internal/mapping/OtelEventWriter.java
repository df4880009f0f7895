package io.tlog.otel.internal.mapping;

import io.tlog.internal.encode.Encoder;
import io.tlog.internal.encode.Pairs;
import io.tlog.internal.support.Pool;
import io.tlog.internal.support.TransportLoggers;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes OpenTelemetry's data as events, whether it comes from the SDK or from an OTLP request. */
public final class OtelEventWriter extends Encoder {
  private static final Pool<OtelEventWriter> POOL =
      new Pool<>() {
        @Override
        protected OtelEventWriter create() {
          return new OtelEventWriter();
        }
      };

  private final BiConsumer<String, @Nullable Object> field = this::put;

  private EncodedPairs trailer = EncodedPairs.NONE;

  private OtelEventWriter() {}

  public static OtelEventWriter acquire(EncodedResource resource) {
    OtelEventWriter writer = POOL.acquire();
    if (writer.trailer != resource.trailer) {
      writer.trailer = resource.trailer;
    }
    writer.reset(resource.hiding, resource.trailer.bytes.length);
    return writer;
  }

  public EventView end() {
    return out.endEvent(trailer);
  }

  public void fields(Pairs attributes) {
    attributes.forEach(field);
  }

  public void scope(
      String name,
      @Nullable String version,
      @Nullable String schemaUrl,
      Pairs attributes,
      int dropped) {
    text(Key.LOGGER, name);
    int start = out.size();
    out.key(Key.SCOPE).beginMap();
    int first = out.size();
    out.optionalText("version", version);
    out.optionalText("schema", schemaUrl);
    attributesAndDropped(attributes, dropped);
    if (out.size() == first) {
      out.takeBack(Key.SCOPE, start);
    } else {
      out.end();
    }
  }

  public void text(Key key, @Nullable String text) {
    if (text != null && !text.isEmpty()) {
      recurring(key, text);
    }
  }

  /** The kind is an index in {@link MappedSpan#KINDS}. */
  public void beginStart(long time, String name, int kind, String traceState) {
    out.begin(EventView.START);
    out.integer(Key.TIME, time);
    describeSpan(name, kind, traceState);
  }

  /** Writes what a start says of its span, which a finish may carry too. */
  public void describeSpan(String name, int kind, String traceState) {
    message(name);
    text(Key.SPAN_KIND, kind == 1 ? "" : MappedSpan.KINDS.get(kind));
    text(Key.TRACE_STATE, traceState);
  }

  /** The code is an index in {@link MappedSpan#STATUS_CODES}. */
  public void beginFinish(long startTime, long endTime, int code, String message) {
    out.begin(EventView.FINISH);
    out.integer(Key.TIME, endTime);
    out.integer(Key.ELAPSED, endTime - startTime);
    if (code != 0 || !message.isEmpty()) {
      out.status(MappedSpan.STATUS_CODES.get(code), hiding().mask(message));
    }
  }

  /** Call it before a log from this scope is begun. */
  public void expectLog(String scope, int level) {
    if (level < 0 && TransportLoggers.includes(scope)) {
      reset(hiding().withOwnCredentials(), trailer.bytes.length);
    }
  }

  public void beginLog(long time, long observed, int severity, @Nullable String severityText) {
    int level = Severities.level(severity, severityText);
    out.beginLog(level);
    if (time != 0) {
      out.integer(Key.TIME, time);
    }
    if (observed != time) {
      out.integer(Key.OBSERVED, observed);
    }
    if (severity != Severities.number(level)) {
      out.key(Key.SEVERITY).integer(severity);
    }
    text(Key.SEVERITY_TEXT, severityText);
  }

  public void body(@Nullable Object body) {
    if (body instanceof String text) {
      out.key(Key.MESSAGE).text(hiding().mask(text));
    } else {
      out.key(Key.BODY);
      value(body, 0);
    }
  }

  /** Writes {@code _E} or {@code _L}. Each element is opened and filled by the action. */
  public <T> void list(Key key, List<T> elements, Consumer<T> action) {
    if (!elements.isEmpty()) {
      out.key(key);
      maps(elements, action);
    }
  }

  public void beginSpanEvent(long time, String name) {
    out.beginMap();
    out.text("time").tag(Tag.TIME).integer(time);
    out.text("name").text(hiding().mask(name));
  }

  /** Ends the members of a span event or a link. */
  public void attributesAndDropped(Pairs attributes, int dropped) {
    attributes("attributes", attributes);
    count("dropped", dropped);
  }

  public void dropped(int attributes, int events, int links) {
    if ((attributes | events | links) != 0) {
      out.key(Key.DROPPED).beginMap();
      count("attributes", attributes);
      count("events", events);
      count("links", links);
      out.end();
    }
  }
}
