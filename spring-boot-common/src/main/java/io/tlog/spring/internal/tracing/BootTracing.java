package io.tlog.spring.internal.tracing;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.seam.Framework;
import io.tlog.internal.span.Propagation;
import io.tlog.internal.support.Notices;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;

/**
 * Boot's {@code management.tracing.*}, for the spans that tlog makes where the application has no
 * tracer.
 */
final class BootTracing {
  private static final String PREFIX = "management.tracing.";

  private final Binder binder;

  /** Boot's names for the header formats. */
  enum Format {
    W3C("tracecontext"),
    B3("b3"),
    B3_MULTI("b3multi");

    private final String propagator;

    Format(String propagator) {
      this.propagator = propagator;
    }
  }

  BootTracing(Binder binder) {
    this.binder = binder;
  }

  /** The second name is Boot 4's. */
  boolean isEnabled() {
    return isOn("enabled") && isOn("export.enabled");
  }

  private boolean isOn(String name) {
    return read(name, Bindable.of(Boolean.class)).orElse(true);
  }

  /** Boot's default of a tenth is left aside, because the application has not chosen it. */
  void adopt() {
    double ratio = read("sampling.probability", Bindable.of(Double.class)).orElse(1.0);
    if (!(ratio >= 0 && ratio <= 1)) {
      Notices.tell(PREFIX + "sampling.probability is ignored: " + ratio + " is not from 0 to 1");
      ratio = 1;
    }
    Optional<List<Format>> both = formats("type");
    List<Format> written = both.or(() -> formats("produce")).orElse(List.of(Format.W3C));
    List<Format> read =
        both.or(() -> formats("consume"))
            .orElse(Stream.concat(Stream.of(Format.W3C), written.stream()).toList());
    Set<String> complaints = new LinkedHashSet<>();
    Framework.adoptTracing(
        ratio, propagation(read, complaints).writing(propagation(written, complaints)));
    complaints.forEach(
        cause -> Notices.tell("a format in " + PREFIX + "propagation is ignored: " + cause));
  }

  private Optional<List<Format>> formats(String name) {
    return read("propagation." + name, Bindable.listOf(Format.class));
  }

  /**
   * In Boot the first format that a request has wins, and in OpenTelemetry the last. Only W3C's
   * carries baggage.
   */
  private Propagation propagation(List<Format> formats, Set<String> complaints) {
    List<String> names = new ArrayList<>();
    formats.stream().distinct().forEach(format -> names.add(0, format.propagator));
    if (formats.contains(Format.W3C) && isOn("baggage.enabled")) {
      names.add("baggage");
    }
    return Propagation.parse(String.join(",", names), complaints::add);
  }

  private <T> Optional<T> read(String name, Bindable<T> type) {
    try {
      return binder.bind(PREFIX + name, type).map(Optional::of).orElseGet(Optional::empty);
    } catch (BindException e) {
      Notices.warn("this property is ignored:", PREFIX + name, requireNonNullElse(e.getCause(), e));
      return Optional.empty();
    }
  }
}
