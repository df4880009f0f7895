package io.tlog.otel.internal.host;

import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.api.SdkOutlet;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides which of tlog's own events reach a destination through the host, and not directly.
 *
 * <p>The bridge hands each event to the host, and a processor of ours in that host's SDK hands it
 * back. Only one of the two copies may be written. It is usually the direct one, which is sooner
 * and has all its types. But where the host has put something in the way, a wrapper that may scrub
 * the event or a view of a metric, only the copy that came through it is written. Once the SDK has
 * shut down, events are written directly again.
 */
final class ReturnPaths implements OtelHost.Returns {
  private final List<Path> paths = new ArrayList<>();
  private final TracingHost pipeline;

  /** A null set of places stands for all, when the outlet writes to the bridge's own pipeline. */
  private record Path(
      SdkOutlet outlet, char kind, boolean filtered, @Nullable Set<String> places) {}

  ReturnPaths(SdkSurvey sdk, LogsMode logs, TracingHost pipeline) {
    this.pipeline = pipeline;
    sdk.named("SdkIntake").forEach(part -> add(part, sdk, logs));
    for (Path path : paths) {
      char kind = path.kind;
      path.outlet.attach(
          path.places == null && !path.filtered
              ? SdkOutlet.EVERYWHERE
              : place -> isWrittenDirectly(kind, place),
          pipeline::reroute);
    }
  }

  private void add(SdkSurvey.Part part, SdkSurvey sdk, LogsMode logs) {
    try {
      boolean ofThisCopy = part.object() instanceof SdkOutlet;
      SdkOutlet outlet = part.object() instanceof SdkOutlet own ? own : ofOtherCopy(part.object());
      char kind = outlet.kind();
      // A log that becomes only a span event does not come back as a log.
      boolean filtered =
          kind == EventView.LOG
              ? part.wrapped() && logs != LogsMode.SPAN_EVENTS
              : part.wrapped() || (kind == EventView.METRIC && sdk.hasViews());
      if (!ofThisCopy || outlet.pipeline() == pipeline.identity()) {
        paths.add(new Path(outlet, kind, filtered, ofThisCopy ? null : outlet.places()));
      }
    } catch (RuntimeException e) {
      Notices.warn(
          "cannot work together with", "the agent's extension, which may be of another version", e);
    }
  }

  private static SdkOutlet ofOtherCopy(Object intake) {
    return (SdkOutlet)
        Proxy.newProxyInstance(
            SdkOutlet.class.getClassLoader(),
            new Class<?>[] {SdkOutlet.class},
            (proxy, method, arguments) ->
                intake
                    .getClass()
                    .getMethod(method.getName(), method.getParameterTypes())
                    .invoke(intake, arguments));
  }

  @Override
  public boolean delivers(char kind, String place) {
    for (Path path : paths) {
      if (path.kind == kind
          && path.filtered
          && (path.places == null || path.places.contains(place))
          && path.outlet.isOpen()) {
        return true;
      }
    }
    return false;
  }

  /** The extension's console never repeats what the application has sent elsewhere. */
  private boolean isWrittenDirectly(char kind, String place) {
    return pipeline.writesDirectly(kind, place)
        || (place.equals(TracingHost.CONSOLE) && !delivers(kind, place));
  }
}
