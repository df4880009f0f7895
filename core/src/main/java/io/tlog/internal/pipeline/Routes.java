package io.tlog.internal.pipeline;

import io.tlog.internal.span.Host;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Levels;
import java.util.Arrays;
import java.util.List;

/**
 * For each kind of event and each level, the outputs that want it from loggers with this name and
 * these tags.
 */
public final class Routes {
  public final Output[] spans;

  /** Those that want an event for each metric value. */
  public final Output[] values;

  /** The outputs that the routes were worked out from. */
  final Output[] all;

  private final Output[] points;
  private final Output[] anyLogs;
  private final Output[][] logs = new Output[Levels.NONE - Levels.LOWEST][];

  /** Leaves out what the host delivers. {@link Host#ofThreads} delivers nothing. */
  Routes(Output[] all, String logger, List<String> tags, Host host) {
    this.all = all;
    Output[] none = {};
    Output[] forSpans = none;
    Output[] forValues = none;
    Output[] forPoints = none;
    Output[] forLogs = none;
    Arrays.fill(logs, none);
    for (Output output : all) {
      boolean spans = output.filter.spans() && !leaves(output, EventView.FINISH, host);
      boolean metrics = !leaves(output, EventView.METRIC, host);
      boolean someLogs = output.filter.wantsAnyLog() && !leaves(output, EventView.LOG, host);
      boolean theseLogs = someLogs && output.filter.wantsLogsOf(logger, tags);
      forLogs = someLogs ? with(forLogs, output) : forLogs;
      forSpans = spans ? with(forSpans, output) : forSpans;
      forValues =
          metrics && output.metrics == Output.Metrics.VALUES ? with(forValues, output) : forValues;
      forPoints = metrics && output.filter.metrics() ? with(forPoints, output) : forPoints;
      for (int i = 0; theseLogs && i < logs.length; i++) {
        logs[i] = output.filter.wantsLevel(Levels.LOWEST + i) ? with(logs[i], output) : logs[i];
      }
    }
    spans = forSpans;
    values = forValues;
    points = forPoints;
    anyLogs = forLogs;
  }

  static boolean leaves(Output output, char kind, Host host) {
    return host.records() && !output.isOfPeer() && host.setup().delivers(kind, output.place(kind));
  }

  private static Output[] with(Output[] outputs, Output last) {
    Output[] more = Arrays.copyOf(outputs, outputs.length + 1);
    more[outputs.length] = last;
    return more;
  }

  public Output[] logs(int level) {
    return logs[level - Levels.LOWEST];
  }

  /** Returns the outputs that want any event of this kind. */
  Output[] of(char kind) {
    return kind == EventView.LOG ? anyLogs : kind == EventView.METRIC ? points : spans;
  }

  /** For an event that no logger of ours has just made. */
  Output[] of(EventView event) {
    return switch (event.kind()) {
      case EventView.LOG -> logs(event.level());
      case EventView.METRIC -> points;
      default -> spans;
    };
  }
}
