package io.tlog.internal.pipeline;

import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Passage;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the outputs of an event that a logger's own routes do not cover. Such an event is
 * OpenTelemetry's, was kept for later, or may also arrive by way of the host.
 */
public final class PipelineRouter {
  /** How many of an SDK's processors and exporters write logs to this pipeline. */
  public final AtomicInteger logProcessors = new AtomicInteger();

  private final Pipeline pipeline;

  PipelineRouter(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  /**
   * Writes an event that no logger has just made, such as a held log, to each output that wants it.
   *
   * @param forHost the frame of a log that the host is to get too
   */
  public void write(EventView event, @Nullable Frame forHost) {
    Settings now = pipeline.settingsAsTheyAre();
    boolean everywhere =
        event.has(Key.RESOURCE)
            || (now.leavesLogsToHost && event.kind() == EventView.LOG && !now.host.takes(event));
    Routes routes =
        now.selectsLoggers && event.kind() == EventView.LOG
            ? new Routes(
                now.outputs,
                event.text(Key.LOGGER),
                event.tags(),
                everywhere ? Host.ofThreads() : now.host)
            : everywhere ? now.fromHost : now.routes;
    Output[] route = routes.of(event);
    pipeline.deliver(
        now, event.came(Passage.TAKEN_BY_HOST) ? withoutEchoes(now, route) : route, event, forHost);
  }

  private Output[] withoutEchoes(Settings now, Output[] route) {
    return isFedLogs(now)
        ? new Output[0]
        : now.fedByHost.isEmpty()
            ? route
            : Stream.of(route)
                .filter(output -> !now.fedByHost.contains(output))
                .toArray(Output[]::new);
  }

  /**
   * Whether an SDK's logs come to all outputs. With no bridge, only a property tells of the agent's
   * extension.
   */
  public boolean isFedLogs(Settings now) {
    return logProcessors.get() > 0 || (!now.host.records() && JavaAgent.writesJul());
  }

  /**
   * Writes an event that OpenTelemetry made to the outputs that want it, except at these places.
   */
  public void writeExcept(Predicate<String> places, EventView event) {
    Settings now = pipeline.settingsAsTheyAre();
    char kind = event.kind() == EventView.START ? EventView.FINISH : event.kind();
    pipeline.deliver(
        now,
        Stream.of(now.fromHost.of(kind))
            .filter(output -> output.filter.wants(event) && !places.test(output.place(kind)))
            .toArray(Output[]::new),
        event,
        null);
  }

  /** Returns the places that get this kind of event. */
  public Set<String> places(char kind) {
    Set<String> places = new HashSet<>();
    for (Output output : pipeline.settings().fromHost.of(kind)) {
      places.add(output.place(kind));
    }
    return places;
  }

  /** Writes an event to those of these outputs that want it. */
  public void writeTo(List<Output> some, EventView event) {
    pipeline.deliver(
        pipeline.settingsAsTheyAre(),
        new Routes(
                some.toArray(new Output[0]), event.text(Key.LOGGER), event.tags(), Host.ofThreads())
            .of(event),
        event,
        null);
  }
}
