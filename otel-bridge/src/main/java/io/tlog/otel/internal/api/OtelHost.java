package io.tlog.otel.internal.api;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanBuilder;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.opentelemetry.context.propagation.TextMapPropagator;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.span.HostSetup;
import io.tlog.internal.span.OpenSpan;
import io.tlog.internal.span.Propagation;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.ExportLogs;
import io.tlog.otel.internal.mapping.MappedAttributes;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.time.Duration;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * OpenTelemetry as the host: the one that issues ids and knows the current span. It uses the API
 * alone, because under the Java agent the SDK is out of reach.
 *
 * <p>The API does not let a caller choose ids. So {@link #start} reads the half-written start, has
 * the host's tracer start the span, and returns the host's ids for the event to end with. The
 * span's {@code Context} is kept in its frame, and the frame in that context, so each side finds
 * the other's current span. {@link Scopes} makes the context current.
 *
 * <p>Every method runs on the recording thread, and many threads call at once. The only shared
 * state is the caches of tracers, loggers and instruments; each call borrows a {@link EventMapper}
 * for the rest. What the host throws is reported and goes no further.
 */
public final class OtelHost implements Host {
  /** The version of each scope that the bridge makes, by which our processors know their echo. */
  public static final String SCOPE_VERSION = "tlog";

  /** In the order of {@link MappedSpan#KINDS}. */
  public static final List<SpanKind> KINDS =
      List.of(
          SpanKind.INTERNAL,
          SpanKind.INTERNAL,
          SpanKind.SERVER,
          SpanKind.CLIENT,
          SpanKind.PRODUCER,
          SpanKind.CONSUMER);

  /** In the order of {@link MappedSpan#STATUS_CODES}. */
  public static final List<StatusCode> STATUS_CODES =
      List.of(StatusCode.UNSET, StatusCode.OK, StatusCode.ERROR);

  public static final TextMapGetter<Function<String, @Nullable String>> HEADERS =
      new TextMapGetter<>() {
        @Override
        @SuppressWarnings("deprecation") // The interface still requires it.
        public Iterable<String> keys(Function<String, @Nullable String> headers) {
          return List.of();
        }

        @Override
        public @Nullable String get(
            @Nullable Function<String, @Nullable String> headers, String name) {
          return headers == null ? null : headers.apply(name);
        }
      };

  private final OpenTelemetry otel;
  private final Scoped<String, Tracer> tracers;
  private final HostLogs logs;
  private final Predicate<Duration> flush;
  private final Instruments instruments;

  private final HostSetup setup;

  public OtelHost(OpenTelemetry otel, HostLogs logs, Predicate<Duration> flush, HostSetup setup) {
    this.setup = setup;
    this.otel = otel;
    this.flush = flush;
    tracers = new Scoped<>(name -> otel.getTracer(name, SCOPE_VERSION));
    this.logs = logs;
    instruments = new Instruments(otel.getMeterProvider());
  }

  /** The logger's name; a scope must have one. */
  public static String scopeName(EventView event) {
    return event.has(Key.LOGGER) || event.has(Key.RESOURCE) ? event.text(Key.LOGGER) : "io.tlog";
  }

  @Override
  public @Nullable Frame current() {
    try {
      Scopes.unwind();
      Context context = Context.current();
      return context == Context.root() ? null : HostFrame.of(context);
    } catch (Throwable e) {
      failed(e);
      return null;
    }
  }

  @Override
  public OpenSpan start(Ids ownIds, @Nullable Frame parent, EventView start) {
    EventMapper mapper = EventMapper.acquire();
    Context above = parent == null ? Context.root() : HostFrame.contextOf(parent);
    Span span = Span.getInvalid();
    try {
      span = ownIds.skips() ? span : startInHost(mapper, start, above);
    } catch (Throwable e) {
      failed(e);
    } finally {
      mapper.release();
    }
    Scopes.BridgedSpan open = adopt(span);
    if (!open.isValid() || (parent != null && open.spanId == parent.spanId)) {
      // The host does not trace, or the span is skipped. Our own destinations still need ids.
      Frame own = ownIds.newSpan(this, parent);
      Span wrapped = Span.wrap(SpanContexts.of(own));
      open =
          new Scopes.BridgedSpan(
              this, own.traceHigh, own.traceLow, own.spanId, own.flags, own.traceState, wrapped);
    }
    open.enter(above);
    return open;
  }

  private Scopes.BridgedSpan adopt(Span span) {
    SpanContext ids = span.getSpanContext();
    return new Scopes.BridgedSpan(
        this,
        SpanContexts.traceHigh(ids),
        SpanContexts.traceLow(ids),
        SpanContexts.span(ids),
        SpanContexts.flags(ids),
        SpanContexts.state(ids),
        span);
  }

  private Span startInHost(EventMapper mapper, EventView start, Context parent) {
    MappedSpan mapped = mapper.span.of(start, null, 0);
    SpanBuilder builder =
        tracers
            .get(mapper.scopeName(start))
            .spanBuilder(mapper.values.name(start.bytes(), start.at(Key.MESSAGE)))
            .setParent(parent)
            .setSpanKind(KINDS.get(mapped.kind()))
            .setStartTimestamp(start.time(), NANOSECONDS);
    if (MappedAttributes.areTheFields(start)) {
      mapper.values.copyFields(start, builder::setAttribute);
    } else {
      mapper.values.copy(mapper.attributes.ofSpan(start, null, ""), builder::setAttribute);
    }
    byte[] b = start.bytes();
    for (int link : Cbor.elements(b, start.at(Key.LINKS))) {
      builder.addLink(
          SpanContexts.ofLink(b, link),
          mapper.values.toAttributes(
              mapper.attributes.ofMap(b, Cbor.member(b, link, "attributes"))));
    }
    return builder.startSpan();
  }

  @Override
  public void finish(OpenSpan open, long time, @Nullable EventView event) {
    Span span = ((Scopes.BridgedSpan) open).inHost;
    try {
      if (event != null) {
        EventMapper mapper = EventMapper.acquire();
        try {
          applyChanges(mapper, event, span);
        } finally {
          mapper.release();
        }
      }
      span.end(time, NANOSECONDS);
    } catch (Throwable e) {
      failed(e);
    }
  }

  private static void applyChanges(EventMapper mapper, EventView finish, Span span) {
    MappedSpan mapped = mapper.span.of(null, finish, 0);
    if (finish.has(Key.MESSAGE)) {
      span.updateName(mapped.name());
    }
    mapper.values.copy(mapper.attributes.ofSpan(null, finish, ""), span::setAttribute);
    if (mapped.withException() != null) {
      span.addEvent(
          MappedSpan.EXCEPTION_EVENT,
          mapper.values.toAttributes(mapper.attributes.ofException(finish)),
          finish.time(),
          NANOSECONDS);
    }
    if (mapped.statusCode() != 0) {
      span.setStatus(STATUS_CODES.get(mapped.statusCode()), mapped.statusMessage());
    }
  }

  @Override
  public void leave(OpenSpan span) {
    try {
      Scopes.unwind();
    } catch (Throwable e) {
      failed(e); // OpenTelemetry's strict context checks throw.
    }
  }

  @Override
  public io.tlog.Span.Scope attach(Frame frame) {
    return Scopes.attach(frame == Frame.NONE ? Context.root() : HostFrame.contextOf(frame));
  }

  @Override
  public boolean records() {
    return true;
  }

  @Override
  public HostSetup setup() {
    return setup;
  }

  @Override
  public boolean putsLogsOnSpans() {
    return logs.putsAllOnSpans();
  }

  @Override
  public boolean takes(EventView log) {
    return !ExportLogs.isAboutExporting(log);
  }

  @Override
  public void record(EventView event, Frame frame) {
    EventMapper mapper = EventMapper.acquire();
    try {
      Context context = frame == Frame.NONE ? Context.root() : HostFrame.contextOf(frame);
      logs.record(mapper, event, context);
    } catch (Throwable e) {
      failed(e);
    } finally {
      mapper.release();
    }
  }

  @Override
  public Recorder recorder(EventView event) {
    Instruments.Instrument instrument = instruments.of(event);
    Attributes attributes = attributesOf(event);
    return (value, frame) ->
        instrument.record(
            value, attributes, frame == null ? Context.current() : HostFrame.contextOf(frame));
  }

  @Override
  public Runnable watch(EventView event, DoubleSupplier supplier) {
    Attributes attributes = attributesOf(event);
    return instruments.watch(
        event,
        measurement -> {
          double value = supplier.getAsDouble();
          if (!Double.isNaN(value)) {
            measurement.record(value, attributes);
          }
        });
  }

  private static Attributes attributesOf(EventView series) {
    return new ApiValues().toAttributes(new MappedAttributes().ofMetric(series));
  }

  @Override
  public Frame extract(Function<String, @Nullable String> headers, Propagation own) {
    try {
      Context context =
          otel.getPropagators().getTextMapPropagator().extract(Context.root(), headers, HEADERS);
      if (Span.fromContext(context).getSpanContext().isValid()) {
        return HostFrame.of(context);
      }
      Frame ours = own.extract(headers);
      Frame parent =
          HostFrame.of(
              ours.isValid() ? context.with(Span.fromContext(HostFrame.contextOf(ours))) : context);
      parent.descendFrom(ours); // For the baggage, which inject sends if there is no propagator.
      return parent;
    } catch (Throwable e) {
      failed(e);
      return Frame.NONE;
    }
  }

  @Override
  public void inject(Frame frame, BiConsumer<String, String> headers, Propagation own) {
    TextMapPropagator propagator = otel.getPropagators().getTextMapPropagator();
    if (propagator.fields().isEmpty()) {
      own.inject(frame, headers); // An SDK built by hand has no propagator unless given one.
      return;
    }
    Context current = Context.current();
    boolean inFrame =
        current.get(Scopes.FRAME) == frame.span()
            && SpanContexts.span(Span.fromContext(current).getSpanContext()) == frame.spanId;
    propagator.inject(
        inFrame ? current : HostFrame.contextOf(frame),
        headers,
        (carrier, name, value) -> headers.accept(name, value));
  }

  @Override
  public boolean flush(Duration timeout) {
    try {
      return flush.test(timeout);
    } catch (Throwable e) {
      failed(e);
      return false;
    }
  }

  private static void failed(Throwable e) {
    Notices.warn("OpenTelemetry did not accept an event", "from the bridge", e);
  }
}
