package io.tlog.spring.internal.tracing;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationView;
import io.micrometer.observation.transport.ReceiverContext;
import io.micrometer.observation.transport.SenderContext;
import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.SpanBuilder;
import io.tlog.Tlog;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.OpenSpan;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes a span of each Micrometer observation, and reads and writes the trace's headers.
 *
 * <p>An observation may start, be current and stop on different threads, so its span is kept in its
 * context, and is current only within its scopes. An {@code ObservationFilter} removes or masks
 * keys only at the stop. So the start has no fields and a name that holds no data, and the finish
 * has the rest.
 */
final class ObservationSpans implements ObservationHandler<Observation.Context> {
  private static final Logger LOG = Tlog.logger("io.tlog.spring");

  private final boolean on;

  private record Started(Span span, Frame frame) {}

  /** Boot registers every handler that is a bean, so one beside a tracer is there but off. */
  ObservationSpans(boolean on) {
    this.on = on;
  }

  boolean isOn() {
    return on;
  }

  @Override
  public boolean supportsContext(Observation.Context context) {
    return on;
  }

  @Override
  public void onStart(Observation.Context context) {
    ObservationFields fields = new ObservationFields(context, false);
    SpanBuilder builder = LOG.span(fields.name()).kind(fields.kind());
    ThreadScopes.PIPELINE.offerToSkip(
        builder, requireNonNullElse(context.getContextualName(), fields.name()), fields.values());
    Started parent = parentElsewhere(context);
    if (context instanceof ReceiverContext<?> receiver) {
      builder.continueFrom(header -> read(receiver, header));
    } else if (parent != null) {
      builder.parent(parent.span.context());
    }
    Span span = builder.start();
    Frame current = ThreadScopes.host().current();
    span.detach();
    // A start that failed gives a span that is off, and leaves another one current.
    boolean started = current != null && current.spanId == span.id().high();
    context.put(
        Started.class, new Started(span, current != null && started ? current : Frame.NONE));
    if (context instanceof SenderContext<?> sender) {
      span.inject((name, value) -> write(sender, name, value));
    }
  }

  /**
   * Returns the parent's span, unless the parent is current on this thread. In that case the
   * current span is right, since the application may have started one of its own inside the parent.
   */
  private static @Nullable Started parentElsewhere(Observation.Context context) {
    ObservationView parent = context.getParentObservation();
    ThreadScopes.Entry here = ThreadScopes.innermost(owner -> owner instanceof Observation.Context);
    return parent == null || (here != null && here.owner == parent.getContextView())
        ? null
        : parent.getContextView().get(Started.class);
  }

  private static <C> @Nullable String read(ReceiverContext<C> receiver, String header) {
    C carrier = receiver.getCarrier();
    return carrier == null ? null : receiver.getGetter().get(carrier, header);
  }

  private static <C> void write(SenderContext<C> sender, String name, String value) {
    sender.getSetter().set(sender.getCarrier(), name, value);
  }

  @Override
  public void onScopeOpened(Observation.Context context) {
    // Micrometer hides the current observation by opening one that never started.
    Started started = context.get(Started.class);
    ThreadScopes.open(context, started == null ? Frame.NONE : started.frame);
  }

  @Override
  public void onScopeClosed(Observation.Context context) {
    ThreadScopes.close(context);
  }

  /** At trace, because Spring Security has two for each of its filters in each request. */
  @Override
  public void onEvent(Observation.Event event, Observation.Context context) {
    Started started = context.get(Started.class);
    if (started != null) {
      started.span.trace(event.getContextualName());
    }
  }

  @Override
  public void onStop(Observation.Context context) {
    Started started = context.get(Started.class);
    if (started == null) {
      return;
    }
    ObservationFields fields = new ObservationFields(context, true);
    OpenSpan open = started.frame.span();
    if (open != null) {
      ThreadScopes.PIPELINE.rename(open, fields.name());
    }
    List<Object> pairs = new ArrayList<>();
    fields.values().forEach((key, value) -> Collections.addAll(pairs, key, value));
    if (context.getError() != null) {
      Collections.addAll(pairs, "err", context.getError());
    } else if (fields.isHttpFailure()) {
      started.span.fail("");
    }
    started.span.finish(pairs.toArray());
  }
}
