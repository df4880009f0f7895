package io.tlog.spring.internal.tracing;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.common.KeyValue;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationView;
import io.micrometer.observation.transport.ReceiverContext;
import io.micrometer.observation.transport.SenderContext;
import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.SpanBuilder;
import io.tlog.Tlog;
import io.tlog.internal.http.HttpConventions;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.OpenSpan;
import io.tlog.internal.span.Skips;
import io.tlog.spring.internal.meters.StoppedSpan;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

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

  private static final boolean HAS_SERVLETS =
      isPresent("jakarta.servlet.http.HttpServletRequest")
          && isPresent("org.springframework.http.HttpHeaders");
  private static final boolean HAS_WEBFLUX =
      isPresent("org.springframework.web.reactive.DispatcherHandler");

  private final HttpConventions conventions = new HttpConventions();
  private final boolean on;

  private record Started(Span span, Frame frame) {}

  /** Boot registers every handler that is a bean, so one beside a tracer is there but off. */
  ObservationSpans(boolean on) {
    this.on = on;
  }

  private static boolean isPresent(String type) {
    return ClassUtils.isPresent(type, ObservationSpans.class.getClassLoader());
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
    String name = ObservationFields.firstName(context, conventions);
    HttpConventions.Received request = received(context);
    if (request != null) {
      // As keys of the observation, they are its filters' to mask or remove. No meter gets such
      // keys.
      request.describe(
          (key, value) -> {
            if (context.getHighCardinalityKeyValue(key) == null
                && context.getLowCardinalityKeyValue(key) == null) {
              context.addHighCardinalityKeyValue(KeyValue.of(key, value.toString()));
            }
          });
    }
    SpanBuilder builder = LOG.span(name).kind(ObservationFields.kindOf(context));
    if (ThreadScopes.PIPELINE.skips() != Skips.NONE) {
      ThreadScopes.PIPELINE.offerToSkip(
          builder,
          requireNonNullElse(context.getContextualName(), name),
          new ObservationFields(context, conventions, false).values());
    }
    Started parent = parentElsewhere(context);
    if (context instanceof ReceiverContext<?> receiver) {
      // Spring's getter gives only a header's first line.
      builder.continueFrom(request != null ? request.headers() : header -> read(receiver, header));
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
      span.inject((header, value) -> write(sender, header, value));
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

  private static HttpConventions.@Nullable Received received(Observation.Context context) {
    if (!(context instanceof ReceiverContext)) {
      return null;
    }
    HttpConventions.Received servlet = HAS_SERVLETS ? ServletRequests.received(context) : null;
    return servlet == null && HAS_WEBFLUX ? ReactiveRequests.received(context) : servlet;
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
    ObservationFields fields = new ObservationFields(context, conventions, true);
    OpenSpan open = started.frame.span();
    if (open != null) {
      ThreadScopes.PIPELINE.rename(open, fields.name());
    }
    fields.finish(started.span);
    StoppedSpan.remember(String.valueOf(context.getName()), started.frame);
  }

  @Override
  public void onError(Observation.Context context) {
    Started started = context.get(Started.class);
    if (HAS_SERVLETS && started != null && context instanceof ReceiverContext) {
      ServletRequests.keepCurrent(context, started.frame);
    }
  }
}
