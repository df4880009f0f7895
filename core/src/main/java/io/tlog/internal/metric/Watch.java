package io.tlog.internal.metric;

import io.tlog.internal.span.Host;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** A value that is read at each collection, and that the host reads by itself. */
final class Watch {
  final Series series;
  private final DoubleSupplier supplier;
  private final MetricRegistry registry;
  private @Nullable Host host;
  private Runnable leaveHost = () -> {};
  private boolean closed;

  Watch(Series series, DoubleSupplier supplier, MetricRegistry registry) {
    this.series = series;
    this.supplier = supplier;
    this.registry = registry;
  }

  /** Returns NaN, after counting it, if the supplier fails or its value cannot be used. */
  double read() {
    try {
      double value = supplier.getAsDouble();
      if (series.instrument.descriptor.type().accepts(value)) {
        return value;
      }
      series.refuse(value, registry);
    } catch (Throwable e) {
      registry.refuse(
          "reading "
              + Text.quote(series.instrument.descriptor.name())
              + " failed: "
              + Notices.describe(e));
    }
    return Double.NaN;
  }

  synchronized void moveTo(Host next) {
    if (host != next && !closed) {
      leaveHost.run();
      leaveHost = () -> {};
      host = next;
      try {
        leaveHost = next.watch(series.event(), this::read);
      } catch (RuntimeException e) {
        registry.refuse("OpenTelemetry did not accept an event: " + Notices.describe(e));
      }
    }
  }

  synchronized void close() {
    if (!closed) {
      closed = true;
      leaveHost.run();
    }
  }
}
