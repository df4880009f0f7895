package io.tlog.otel.internal.autoconfigure;

import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.spi.ConfigProperties;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.JavaAgent;
import io.tlog.otel.internal.api.CoreVersion;
import io.tlog.otel.internal.api.SdkOutlet;
import io.tlog.otel.internal.automatic.AutomaticBridge;
import io.tlog.otel.internal.host.Hosts;
import io.tlog.otel.internal.host.SpanFollowing;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What tlog does for an SDK that was built from variables or from a file. */
final class ConfiguredSdk {
  private ConfiguredSdk() {}

  /**
   * An SDK that has tlog among its processors or exporters becomes the host of tlog's own events,
   * as {@code TLOG_BRIDGE} allows. Under the agent, the application's copy of tlog bridges itself.
   */
  static void join(OpenTelemetrySdk sdk) {
    boolean inExtension = JavaAgent.isInExtension();
    if (inExtension || !Environment.PROCESS.get("TLOG_SKIP").isEmpty()) {
      CoreVersion.check();
      SpanFollowing.install(sdk, new TracingHost(Tlog.logger()));
    }
    List<SdkOutlet> outlets = Hosts.fit(sdk);
    if (!outlets.isEmpty() && !inExtension && !JavaAgent.isRunning()) {
      Runnable withdraw = AutomaticBridge.offer(sdk)::close;
      for (SdkOutlet outlet : outlets) {
        outlet.onShutdown(
            () -> {
              if (outlets.stream().noneMatch(SdkOutlet::isOpen)) {
                withdraw.run();
                Environment.setFromHost(null);
              }
            });
      }
    }
  }

  /**
   * Has tlog read the SDK's settings from all their sources, such as the agent's configuration
   * file.
   */
  static void adoptSettings(ConfigProperties config) {
    boolean all = JavaAgent.isInExtension();
    Environment.setFromHost(key -> all || key.startsWith("otel.") ? setting(config, key) : null);
  }

  /** The SDK takes 10s where the variables take milliseconds. */
  private static @Nullable String setting(ConfigProperties config, String key) {
    String value = config.getString(key);
    Duration duration =
        value != null
                && key.matches("otel\\..*(timeout|interval|delay)")
                && value.matches("\\d{1,9} ?(ms|s|m|h)")
            ? config.getDuration(key)
            : null;
    return duration == null ? value : Long.toString(duration.toMillis());
  }

  /**
   * The agent exports the JDK's logs itself, so the application's copy of tlog must not write them
   * too.
   */
  static void claimJulIfShared(Logger logger) {
    if (logger == Tlog.logger() && JavaAgent.sharesOutputWithApplication()) {
      JavaAgent.claimJul();
    }
  }
}
