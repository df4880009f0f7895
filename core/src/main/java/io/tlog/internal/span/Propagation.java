package io.tlog.internal.span;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The header formats that {@code OTEL_PROPAGATORS} names, for spans that no host propagates. W3C's
 * two are built in, and the others come from OpenTelemetry, through the exporter's jar.
 */
public final class Propagation {
  private static final Format TRACE_CONTEXT =
      new Format() {
        @Override
        public @Nullable Frame extract(Function<String, @Nullable String> headers) {
          return TraceHeaders.parent(headers);
        }

        @Override
        public void inject(Frame frame, BiConsumer<String, String> headers) {
          TraceHeaders.inject(frame, headers);
        }
      };

  public static final Propagation W3C = new Propagation(List.of(TRACE_CONTEXT), true);

  /** One way to carry a span in headers. */
  public interface Format {
    /** Returns a new frame, or null if the headers name no valid parent. */
    @Nullable Frame extract(Function<String, @Nullable String> headers);

    void inject(Frame frame, BiConsumer<String, String> headers);
  }

  /** The service that has the other formats. */
  public interface Formats {
    /** Throws LinkageError if OpenTelemetry's propagator is absent. */
    Format named(String name);
  }

  private final List<Format> formats;
  private final boolean baggage;

  /** What is written, where that differs from what is read. */
  private final @Nullable Propagation outgoing;

  private Propagation(List<Format> formats, boolean baggage) {
    this(formats, baggage, null);
  }

  private Propagation(List<Format> formats, boolean baggage, @Nullable Propagation outgoing) {
    this.formats = formats;
    this.baggage = baggage;
    this.outgoing = outgoing;
  }

  /** Returns one that reads as this does, and writes as the other does. */
  public Propagation writing(Propagation other) {
    return new Propagation(formats, baggage, other);
  }

  /**
   * A name that cannot be obeyed is left out. If that leaves no format, W3C's stays, so that traces
   * between services with tlog do not break.
   *
   * @param complaints is told of each such name
   */
  public static Propagation parse(String text, Consumer<String> complaints) {
    List<Format> formats = new ArrayList<>();
    boolean baggage = false;
    boolean failed = false;
    for (String name : new LinkedHashSet<>(Text.split(Text.keyword(text), ','))) {
      try {
        switch (Text.oneOf(name, "tracecontext", "baggage", "b3", "b3multi", "jaeger", "none")) {
          case "tracecontext" -> formats.add(TRACE_CONTEXT);
          case "baggage" -> baggage = true;
          case "none" -> {}
          default -> formats.add(load(name));
        }
      } catch (IllegalArgumentException e) {
        complaints.accept(String.valueOf(e.getMessage()));
        failed = true;
      }
    }
    return new Propagation(
        failed && formats.isEmpty() ? W3C.formats : List.copyOf(formats), baggage);
  }

  private static Format load(String name) {
    try {
      for (Formats found : ServiceLoader.load(Formats.class, Propagation.class.getClassLoader())) {
        return found.named(name);
      }
    } catch (LinkageError | ServiceConfigurationError e) {
      throw new IllegalArgumentException(
          name
              + " needs io.opentelemetry:opentelemetry-extension-trace-propagators: "
              + Notices.describe(e),
          e);
    }
    throw new IllegalArgumentException(
        name + " needs io.tlog:tlog-otlp-exporter on the class path or module path");
  }

  /**
   * Returns the parent that the headers name, with their baggage. Of several formats the last one
   * wins, as in OpenTelemetry. If they name none, the frame is not valid, but may still have
   * baggage.
   */
  public Frame extract(Function<String, @Nullable String> headers) {
    Frame parent = null;
    for (int i = formats.size() - 1; i >= 0 && parent == null; i--) {
      parent = formats.get(i).extract(headers);
    }
    String carried = baggage ? TraceHeaders.baggage(headers) : "";
    if (carried.isEmpty()) {
      return parent == null ? Frame.NONE : parent;
    }
    // Baggage does not depend on a trace, so with no parent it gets a frame that begins one.
    Frame carrier = parent == null ? Frame.NONE.copy() : parent;
    carrier.baggage = carried;
    return carrier;
  }

  public void inject(Frame frame, BiConsumer<String, String> headers) {
    if (outgoing != null) {
      outgoing.inject(frame, headers);
      return;
    }
    for (Format format : formats) {
      format.inject(frame, headers);
    }
    if (baggage && !frame.baggage.isEmpty()) {
      headers.accept("baggage", frame.baggage);
    }
  }
}
