package io.tlog.internal.pipeline;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Id;
import io.tlog.internal.export.ExportingSink;
import io.tlog.internal.export.Peer;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.hold.Hold;
import io.tlog.internal.metric.MetricContext;
import io.tlog.internal.metric.MetricRegistry;
import io.tlog.internal.metric.MetricTotals;
import io.tlog.internal.span.Host;
import io.tlog.internal.span.HostSetup;
import io.tlog.internal.span.Propagation;
import io.tlog.internal.span.Skips;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.spi.NonLoggingSink;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A pipeline's configuration at one moment. An event reads it once, and it never changes. */
public final class Settings {
  public static final Settings NONE = new Settings(new Draft(), new MetricRegistry(null));

  public final EventClock clock;
  public final Host.Ids ids;
  public final Host.Ids skippingIds;
  public final Host host;
  public final Skips skips;
  public final Propagation propagation;
  public final Hiding hiding;
  public final EncodedPairs labels;
  public final boolean wantsCaller;
  public final boolean wantsThread;
  public final boolean spanMetrics;

  /** Null while nothing is held. */
  public final @Nullable Hold hold;

  /** Null until something asks for the counts, so that other programs do not pay for them. */
  public final @Nullable LogCounts logCounts;

  /** Whether an output wants an event for each metric value. */
  public final boolean wantsValues;

  /** Whether an output or the host wants metric values added up. */
  public final boolean wantsTotals;

  public final MetricContext metrics;

  /** The exporter, if it is the only output that wants spans and so may put off their starts. */
  public final @Nullable ExportingSink soleSpanExporter;

  /** Whether something besides the outputs wants to hear of each log. */
  public final boolean watchesLogs;

  /** Whether an output or the host reads records, so that they need their index. */
  public final boolean readsRecords;

  public final @Nullable Peer peer;

  /** Whether an output other than the peer's own takes logs. */
  public final boolean hasOutputForPeer;

  public final boolean exports;

  /** The outputs to which the host's logs come through another copy of this library. */
  final List<Output> fedByHost = new ArrayList<>();

  final Output[] outputs;

  /** For all loggers, if no output selects among them. */
  final Routes routes;

  /** The same for the events that OpenTelemetry made, of which none is left to the host. */
  final Routes fromHost;

  /** Whether some output gets tlog's logs through the host. */
  public final boolean leavesLogsToHost;

  /** Whether some output gets some kind of event only through the host. */
  final boolean leavesAnyToHost;

  /** Whether routes change when the host shuts down, of which its own exporters do not tell us. */
  final boolean awaitsShutdownOfHost;

  /** Whether the host gets tlog's logs. */
  public final boolean logsToHost;

  /** Whether the host is denied logs or metrics that an exporter of ours sends too. */
  final boolean withholdsFromHost;

  final boolean selectsLoggers;

  /** Whether an event reaches code that is not ours, and so may log. */
  final boolean callsOthers;

  /** The parts from which settings are made. */
  public static final class Draft {
    public EventClock clock = EventClock.SYSTEM;
    public @Nullable Supplier<Id> idSource;
    public Host host = Host.ofThreads();
    public Hiding hiding = Hiding.DEFAULT;
    public LabelSet labelSet = LabelSet.EMPTY;
    public Skips skips = Skips.NONE;
    public Propagation propagation = Propagation.W3C;

    /** A framework's choice, which applies unless an exporter has a sampler. */
    public ExportingSink.@Nullable Sampler sampler;

    /**
     * Whether the host was not asked for by name, so that it must not send what an exporter of ours
     * sends.
     */
    public boolean hostYields;

    public boolean spanMetrics;
    public @Nullable LogCounts logCounts;
    public @Nullable Peer peer;

    /** Null leaves it to the sinks. */
    public @Nullable Boolean caller;

    List<Output> outputs = List.of();
    @Nullable Hold hold;

    Draft copy() {
      Draft copy = new Draft();
      copy.clock = clock;
      copy.idSource = idSource;
      copy.host = host;
      copy.skips = skips;
      copy.propagation = propagation;
      copy.sampler = sampler;
      copy.hostYields = hostYields;
      copy.hiding = hiding;
      copy.labelSet = labelSet;
      copy.spanMetrics = spanMetrics;
      copy.caller = caller;
      copy.outputs = outputs;
      copy.hold = hold;
      copy.logCounts = logCounts;
      copy.peer = peer;
      return copy;
    }
  }

  Settings(Draft draft, MetricRegistry registry) {
    clock = draft.clock;

    host = draft.host;
    hiding = draft.hiding;
    skips = draft.skips;
    propagation = draft.propagation;
    spanMetrics = draft.spanMetrics;
    hold = draft.hold;
    logCounts = draft.logCounts;
    peer = draft.peer;
    outputs = draft.outputs.toArray(new Output[0]);
    routes = new Routes(outputs, "", List.of(), host);
    fromHost = host.records() ? new Routes(outputs, "", List.of(), Host.ofThreads()) : routes;
    leavesLogsToHost = routes.of(EventView.LOG).length < fromHost.of(EventView.LOG).length;
    labels =
        draft.labelSet.encode(
            hiding, host.records() && sharesPlaceWithHost() ? host.setup().resource() : Map.of());
    boolean sameBackend = sendsLogsToBackendOfHost();
    logsToHost = !((draft.hostYields || sameBackend) && wouldBeSentTwice(EventView.LOG));
    leavesAnyToHost =
        leavesLogsToHost
            || routes.spans.length < fromHost.spans.length
            || routes.of(EventView.METRIC).length < fromHost.of(EventView.METRIC).length
            || routes.values.length < fromHost.values.length;
    awaitsShutdownOfHost =
        leavesAnyToHost
            && !(host.setup().backends(EventView.LOG).isEmpty()
                && host.setup().backends(EventView.FINISH).isEmpty());
    boolean metricsToHost = !(draft.hostYields && wouldBeSentTwice(EventView.METRIC));
    withholdsFromHost = (!logsToHost && !sameBackend) || !metricsToHost;
    boolean byLogger = false;
    // The peer's appenders get a held log with its thread and its MDC.
    boolean replays = peer != null && hold != null;
    boolean threads = replays;
    boolean forPeer = false;
    boolean exporter = false;
    boolean records = replays || host.records() || skips != Skips.NONE;
    boolean points = false;
    boolean exponential = false;
    boolean asked = false;
    boolean others = host.records();
    ExportingSink.Sampler found = null;
    for (Output output : outputs) {
      asked |= output.wantsCaller;
      forPeer |= output.filter.wantsAnyLog() && !output.isOfPeer();
      exporter |= output.sink instanceof ExportingSink;
      if (peer != null && host.setup().feedsLogs(output.place(EventView.LOG))) {
        fedByHost.add(output);
      }
      records |= output.records != null;
      threads |= output.wantsThread;
      byLogger |= output.filter.selectsLoggers();
      points |= output.metrics.arePoints() && !Routes.leaves(output, EventView.METRIC, host);
      MetricTotals.Preferences preferences = output.collectsItself();
      exponential |= preferences != null && preferences.exponential();
      others |= !(output.sink instanceof NonLoggingSink);
      if (found == null && output.sink instanceof ExportingSink own) {
        found = own.sampler();
      }
    }
    wantsCaller = requireNonNullElse(draft.caller, asked);
    wantsThread = threads;
    hasOutputForPeer = forPeer;
    exports = exporter;
    callsOthers = others;
    selectsLoggers = byLogger;
    readsRecords = records;
    soleSpanExporter =
        fromHost.spans.length == 1 && fromHost.spans[0].sink instanceof ExportingSink own
            ? own
            : null;
    watchesLogs = host.records() || hold != null || logCounts != null;
    wantsValues = routes.values.length > 0;
    wantsTotals = points || host.records();
    metrics =
        new MetricContext(
            registry, host, host.records() && metricsToHost, clock, hiding, points, exponential);
    ids = new Ids(draft.idSource, found != null ? found : draft.sampler, false);
    skippingIds = new Ids(draft.idSource, null, true);
  }

  /**
   * Whether tlog's events meet the host's in a file or at a backend, and so need the same resource.
   * A console's lines are otherwise better off without it.
   */
  private boolean sharesPlaceWithHost() {
    for (char kind : new char[] {EventView.FINISH, EventView.LOG, EventView.METRIC}) {
      for (Output output : routes.of(kind)) {
        if (output.place(kind).startsWith(HostSetup.OTLP)
            || host.setup().feeds(output.place(kind))) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean sendsLogsToBackendOfHost() {
    for (Output output : routes.of(EventView.LOG)) {
      if (host.setup().backends(EventView.LOG).contains(output.place(EventView.LOG))) {
        return true;
      }
    }
    return false;
  }

  /** Two endpoints that look different may lead to one backend. */
  private boolean wouldBeSentTwice(char kind) {
    return !host.setup().backends(kind).isEmpty()
        && routes.of(kind).length == fromHost.of(kind).length
        && Stream.of(routes.of(kind))
            .anyMatch(output -> output.place(kind).startsWith(HostSetup.OTLP));
  }
}
