package io.tlog.otel.internal.mapping;

import io.tlog.internal.access.FieldWriter;
import io.tlog.internal.span.Frame;
import io.tlog.internal.support.Pool;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes OpenTelemetry's data as events, whether it comes from the SDK or from an OTLP request. */
public final class OtelEventWriter extends FieldWriter {
  private static final Pool<OtelEventWriter> POOL =
      new Pool<>() {
        @Override
        protected OtelEventWriter create() {
          return new OtelEventWriter();
        }
      };

  /** A method reference would name a superclass that is closed to this module. */
  @SuppressWarnings("UnnecessaryLambda")
  private final BiConsumer<String, @Nullable Object> field = (key, value) -> put(key, value);

  private byte[] trailer = Frame.NO_FIELDS;

  private OtelEventWriter() {}

  public static OtelEventWriter acquire(EncodedResource resource) {
    OtelEventWriter writer = POOL.acquire();
    writer.trailer = resource.trailer;
    writer.reset(resource.secretKeys, resource.trailer.length);
    return writer;
  }

  public void end() {
    out.endEvent(trailer);
  }

  public void fields(Pairs attributes) {
    attributes.forEach(field);
  }

  /** Writes a member of an open map that holds the attributes, unless there are none. */
  public void attributes(String member, Pairs attributes) {
    int start = out.size();
    out.text(member).beginMap();
    int first = out.size();
    attributes.forEach(
        (key, value) -> {
          if (member(key)) {
            value(value, 3);
          }
        });
    if (out.size() == first) {
      out.setSize(start);
    } else {
      out.end();
    }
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
      out.setSize(start);
    } else {
      out.end();
    }
  }

  public void text(Key key, @Nullable String text) {
    if (text != null && !text.isEmpty()) {
      out.key(key).text(text);
    }
  }

  /** The kind is an index in {@link MappedSpan#KINDS}. */
  public void beginStart(long time, String name, int kind, String traceState) {
    out.begin(EventView.START);
    out.integer(Key.TIME, time);
    out.key(Key.MESSAGE).text(name);
    text(Key.SPAN_KIND, kind == 1 ? "" : MappedSpan.KINDS.get(kind));
    text(Key.TRACE_STATE, traceState);
  }

  /** The code is an index in {@link MappedSpan#STATUS_CODES}. */
  public void beginFinish(long startTime, long endTime, int code, String message) {
    out.begin(EventView.FINISH);
    out.integer(Key.TIME, endTime);
    out.integer(Key.ELAPSED, endTime - startTime);
    if (code != 0 || !message.isEmpty()) {
      out.status(MappedSpan.STATUS_CODES.get(code), message);
    }
  }

  public void beginLog(long time, long observed, int severity, @Nullable String severityText) {
    int level = Severities.level(severity);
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
      out.key(Key.MESSAGE).text(text);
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

  /** Writes an array of maps, each opened and filled by the action. */
  public <T> void maps(List<T> elements, Consumer<T> action) {
    out.beginArray();
    for (T element : elements) {
      if (!out.refusesMore()) {
        action.accept(element);
        out.end();
      }
    }
    out.end();
  }

  public void beginSpanEvent(long time, String name) {
    out.beginMap();
    out.text("time").tag(Tag.TIME).integer(time);
    out.text("name").text(name);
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

  /** Writes an unsigned member of an open map, unless it is zero. */
  public void count(String member, long count) {
    if (count != 0) {
      out.text(member).head(Cbor.UNSIGNED, count);
    }
  }
}
