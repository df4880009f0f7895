package io.tlog.otlp.internal.config;

import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapPropagator;
import io.opentelemetry.extension.trace.propagation.B3Propagator;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Propagation;
import io.tlog.internal.support.Text;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.api.SpanContexts;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Lends core OpenTelemetry's propagators for B3 and Jaeger. */
public final class OtelFormats implements Propagation.Formats {
  @Override
  @SuppressWarnings("deprecation") // Jaeger's format is deprecated, and services still send it.
  public Propagation.Format named(String name) {
    return new Adapter(
        switch (name) {
          case "b3" -> B3Propagator.injectingSingleHeader();
          case "b3multi" -> B3Propagator.injectingMultiHeaders();
          default -> io.opentelemetry.extension.trace.propagation.JaegerPropagator.getInstance();
        });
  }

  private record Adapter(TextMapPropagator propagator) implements Propagation.Format {
    @Override
    public @Nullable Frame extract(Function<String, @Nullable String> headers) {
      try {
        // A map of headers has their names in one case, and the propagators ask in another.
        Function<String, @Nullable String> inAnyCase =
            name ->
                Optional.ofNullable(headers.apply(name))
                    .orElseGet(() -> headers.apply(Text.keyword(name)));
        SpanContext parent =
            Span.fromContext(propagator.extract(Context.root(), inAnyCase, OtelHost.HEADERS))
                .getSpanContext();
        return parent.isValid() ? SpanContexts.toFrame(parent) : null;
      } catch (RuntimeException e) {
        return null; // What a client sends must not fail its request.
      }
    }

    @Override
    public void inject(Frame frame, BiConsumer<String, String> headers) {
      propagator.inject(
          Context.root().with(Span.wrap(SpanContexts.of(frame))),
          headers,
          (carrier, name, value) -> headers.accept(name, value));
    }
  }
}
