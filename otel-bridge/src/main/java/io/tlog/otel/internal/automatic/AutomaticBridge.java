package io.tlog.otel.internal.automatic;

import static java.util.Objects.requireNonNull;

import io.opentelemetry.api.OpenTelemetry;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.otel.internal.api.CoreVersion;

/** The way in for a framework that has an OpenTelemetry which the application did not bridge. */
public final class AutomaticBridge {
  /** Closing it withdraws the offer. */
  public interface Offer extends AutoCloseable {
    @Override
    void close();
  }

  private AutomaticBridge() {}

  /**
   * Bridges the process's loggers for as long as {@code TLOG_BRIDGE} allows it. The setting is read
   * now, and again whenever the destinations change. A bridge that code installed stays in place.
   * No destination is opened, and a notice waits for the next event.
   *
   * <p>Closing the result withdraws the offer, and an earlier one applies again. {@link
   * Tlog#shutdown}, and closing the bridge that code installed, withdraw all offers made so far.
   */
  public static Offer offer(OpenTelemetry openTelemetry) {
    requireNonNull(openTelemetry, "openTelemetry");
    CoreVersion.check();
    Runnable withdraw = new TracingHost(Tlog.logger()).offerHost(new OfferedHost(openTelemetry));
    return withdraw::run;
  }
}
