package io.tlog.otel.internal.host;

import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.HostSetup;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.api.SdkOutlet;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides which of tlog's own events reach a destination through the host, and not directly.
 *
 * <p>The bridge hands each event to the host, and a processor of ours in that host's SDK hands it
 * back. Only one of the two copies may be written. It is usually the direct one, which is sooner
 * and has all its types. It is the host's copy in these cases:
 *
 * <ul>
 *   <li>The host has put something in the way: a wrapper that may scrub the event, or a metric's
 *       view.
 *   <li>The place is an OTLP backend, and the host's data goes there through another pipeline, such
 *       as the agent's extension. A log can then become an event of the host's span.
 * </ul>
 *
 * <p>Once the SDK has shut down, logs and spans are written directly again. Metrics are not,
 * because they would lack its views.
 */
final class ReturnPaths {
  private final List<Path> paths = new ArrayList<>();
  private final TracingHost pipeline;

  /** The outlets that are to drop the span events which the bridge makes of logs. */
  private final List<SdkOutlet> withLogsAlready = new ArrayList<>();

  /** The places are null if the outlet writes to the bridge's own pipeline, and so shares all. */
  private record Path(SdkOutlet outlet, char kind, boolean filtered, @Nullable Set<String> places) {
    boolean reaches(String place) {
      return places == null || (!place.isEmpty() && places.contains(place));
    }
  }

  private final boolean logsAreRecords;

  ReturnPaths(SdkSurvey sdk, StockExporters stock, LogsMode logs, TracingHost pipeline) {
    this.pipeline = pipeline;
    logsAreRecords = logs != LogsMode.SPAN_EVENTS;
    sdk.named("Echoes").forEach(part -> add(part, sdk));
    for (Path path : paths) {
      char kind = path.kind;
      Set<String> backends = stock.places(kind);
      boolean plain = path.places == null && !path.filtered;
      path.outlet.attach(
          plain
              ? SdkOutlet.EVERYWHERE
              : place -> backends.contains(place) || isWrittenDirectly(kind, place));
      path.outlet.leaveOut(backends);
      path.outlet.onShutdown(pipeline::reroute);
      if (kind == EventView.FINISH && getsLogs(path)) {
        withLogsAlready.add(path.outlet);
      }
    }
  }

  private void add(SdkSurvey.Part part, SdkSurvey sdk) {
    try {
      SdkOutlet outlet = part.as(SdkOutlet.class);
      char kind = outlet.kind();
      boolean own = outlet.pipeline() == pipeline.identity();
      if (own || !outlet.isBridged()) {
        paths.add(
            new Path(
                outlet,
                kind,
                part.wrapped() || (kind == EventView.METRIC && sdk.hasViews()),
                own ? null : outlet.places()));
      }
    } catch (RuntimeException e) {
      Notices.warn(
          "cannot work together with", "the agent's extension, which may be of another version", e);
    }
  }

  /** Whether the places of these spans get the logs too, in a form that their backend shows. */
  private boolean getsLogs(Path spans) {
    Set<String> places = spans.places;
    return places == null
        || (logsAreRecords
            && paths.stream()
                .anyMatch(
                    path ->
                        path.kind == EventView.LOG
                            && path.outlet.pipeline() == spans.outlet.pipeline()))
        || places.stream()
            .allMatch(
                place ->
                    !place.startsWith(HostSetup.OTLP)
                        && JavaAgent.isRunning()
                        && Environment.PROCESS.get("TLOG_AGENT_OUTPUT").isEmpty());
  }

  boolean delivers(char kind, String place) {
    // A log that becomes only a span event does not come back as a log.
    for (Path path : kind == EventView.LOG && !logsAreRecords ? List.<Path>of() : paths) {
      if (path.kind == kind
          && path.reaches(place)
          && (path.filtered || (path.places != null && place.startsWith(HostSetup.OTLP)))
          && (kind == EventView.METRIC || path.outlet.isOpen())) {
        return true;
      }
    }
    return false;
  }

  boolean feeds(String place) {
    return paths.stream()
        .anyMatch(
            path ->
                path.reaches(place) && (path.places == null || !place.equals(TracingHost.CONSOLE)));
  }

  boolean feedsLogs(String place) {
    return paths.stream()
        .anyMatch(
            path -> path.kind == EventView.LOG && path.reaches(place) && path.outlet.isOpen());
  }

  /** Says that the bridge has added a log to the host's span as an event. */
  void noteSpanEvent(String spanId, long time) {
    for (SdkOutlet outlet : withLogsAlready) {
      outlet.dropSpanEvent(spanId, time);
    }
  }

  /** A console never repeats what the application has sent elsewhere. */
  private boolean isWrittenDirectly(char kind, String place) {
    return (place.equals(TracingHost.CONSOLE)
            || (!place.isEmpty() && pipeline.places(kind).contains(place)))
        && !delivers(kind, place);
  }
}
