package io.tlog.otel.internal.api;

import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.context.Context;
import io.tlog.internal.span.Frame;
import io.tlog.internal.wire.EventWriter;

/** A frame in a span that OpenTelemetry's own API started, or in a context with no span. */
public final class HostFrame extends Frame {
  private final Span span;

  private HostFrame(Context context, Span span, SpanContext ids) {
    super(
        SpanContexts.traceHigh(ids),
        SpanContexts.traceLow(ids),
        SpanContexts.span(ids),
        SpanContexts.flags(ids),
        SpanContexts.state(ids));
    this.span = span;
    setHostState(context);
  }

  public static Frame of(Context context) {
    Span span = Span.fromContext(context);
    Frame nearest = context.get(Scopes.FRAME);
    if (nearest != null && nearest.hostState() == context) {
      return nearest;
    }
    Frame frame = new HostFrame(context, span, span.getSpanContext());
    if (nearest != null && nearest.spanId == frame.spanId) {
      frame = nearest.copy();
      frame.setHostState(context); // It may have other baggage.
    } else if (nearest != null && nearest.traceLow == frame.traceLow) {
      frame.descendFrom(nearest);
    }
    return frame;
  }

  /** Returns a context that is in the frame's span. */
  static Context contextOf(Frame frame) {
    if (frame.hostState() instanceof Context context) {
      return context;
    }
    return Context.current().with(Span.wrap(SpanContexts.of(frame)));
  }

  /** A span that is not sampled does not tell. */
  @Override
  public boolean isOpen() {
    return span.isRecording();
  }

  @Override
  public void set(byte[] fields) {
    EventWriter event = new EventWriter();
    event.addFields(fields);
    EventMapper mapper = EventMapper.acquire();
    mapper.values.copy(mapper.attributes.ofSpan(event.record(), null, ""), span::setAttribute);
    mapper.release();
  }

  @Override
  public void setStatus(String code, String message) {
    span.setStatus(code.equals("ok") ? StatusCode.OK : StatusCode.ERROR, message);
  }
}
