package io.tlog.otlp.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.metric.MetricTotals;
import io.tlog.internal.support.Background;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Journal;
import io.tlog.otlp.internal.lane.Lane;
import io.tlog.otlp.internal.lane.LogLane;
import io.tlog.otlp.internal.lane.LogsRoute;
import io.tlog.otlp.internal.lane.MetricLane;
import io.tlog.otlp.internal.lane.TraceLane;
import io.tlog.otlp.internal.proto.Groups;
import io.tlog.otlp.internal.send.ExporterThread;
import io.tlog.otlp.internal.send.Senders;
import io.tlog.otlp.internal.send.Transport;
import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one thread that reads the journal. It gives each lane a turn, frees what all have read, and
 * advances the flushes; then it sleeps until a backlog, an answer or a request wakes it. Other
 * threads touch only its volatile fields and its two queues.
 *
 * <p>Every step is written so that it can be made again after an Error. Rebuilding the lanes from
 * the journal would be simpler, but the memory queue would then have to keep every segment that an
 * open span began in.
 */
final class ExportWorker {
  private static final long IDLE_NANOS = 100_000_000;
  private static final long REPORT_NANOS = 10_000_000_000L;

  private final Journal journal;
  private final Counters counters;
  private final MemoryBudget budget;
  private final Senders senders;
  private final List<MetricTotals> totals;
  private final Background thread = new Background("tlog-otlp", this::round, ExporterThread::of);
  private final Queue<Flush> flushes = new ConcurrentLinkedQueue<>();
  private final Queue<Change> changes = new ConcurrentLinkedQueue<>();
  private volatile boolean stopped;
  private volatile boolean hurried;
  private volatile boolean failing;
  private volatile boolean onlyOthersAreStuck;
  private volatile boolean spansOpen;
  private volatile boolean logsMayJoinSpans = true;

  private ExportSettings settings;
  private boolean adopted;
  private boolean closed;
  private @Nullable Lanes lanes;
  private @Nullable Throwable trouble;
  private long reportedAt = System.nanoTime() - REPORT_NANOS;
  private long droppedWhenReported;

  private record Lanes(TraceLane traces, MetricLane metrics, List<Lane> all) {}

  private record Change(
      ExportSettings settings, Function<Endpoint, Transport> transports, CountDownLatch made) {}

  ExportWorker(
      ExportSettings settings,
      Function<Endpoint, Transport> transports,
      Journal journal,
      Counters counters,
      MemoryBudget budget,
      List<MetricTotals> totals) {
    this.totals = totals;
    this.settings = settings;
    this.journal = journal;
    this.counters = counters;
    this.budget = budget;
    Runnable wake = thread::wake;
    senders = new Senders(settings, transports, counters, budget, journal, wake);
    journal.writer.onBacklog(wake);
    thread.start();
  }

  Flush flush(boolean last) {
    Flush flush = new Flush(last);
    flushes.add(flush);
    thread.wake();
    return flush;
  }

  /**
   * Returns once the new settings are in force, so that no later event goes to the old endpoint.
   */
  void reconfigure(ExportSettings next, Function<Endpoint, Transport> transports) {
    Change change = new Change(next, transports, new CountDownLatch(1));
    changes.add(change);
    thread.wake();
    Waits.await(Waits.FLUSH_TIMEOUT.toNanos(), nanos -> change.made.await(nanos, NANOSECONDS));
  }

  /** From now on, it keeps its pauses after a failure short. */
  void hurry() {
    hurried = true;
  }

  void stop() {
    journal.writer.refuseMore();
    stopped = true;
    thread.wake();
    thread.join(Waits.FLUSH_TIMEOUT.toNanos());
  }

  boolean isFailing() {
    return failing;
  }

  /**
   * Whether logs flow while another signal does not. That one then fills the queue, and makes room.
   */
  boolean areOnlyOthersStuck() {
    return onlyOthersAreStuck;
  }

  boolean hasOpenSpans() {
    return spansOpen;
  }

  /** Whether a log in a span may have to go as an event of that span. */
  boolean logsMayJoinSpans() {
    return logsMayJoinSpans;
  }

  private long round() throws IOException {
    if (!stopped) {
      return turn() ? 0 : flushes.isEmpty() ? IDLE_NANOS : IDLE_NANOS / 10;
    }
    if (!closed) {
      closed = true;
      close();
    }
    return Background.END;
  }

  private void close() {
    try {
      flushes.forEach(flush -> flush.result.complete(false));
      Stream.of(OtlpSink.Signal.values()).forEach(signal -> senders.of(signal).close());
    } finally {
      journal.close(lanes != null && counters.queued() == 0 && slowest(lanes.all) >= journal.end());
    }
  }

  /** Returns whether there may be more to do at once. */
  private boolean turn() throws IOException {
    if (lanes == null) {
      lanes = open();
    }
    Lanes now = lanes;
    for (Change change = changes.peek(); change != null; change = changes.peek()) {
      apply(change, now);
      changes.remove().made.countDown();
    }
    boolean busy = false;
    boolean anyFailing = false;
    for (Lane lane : now.all) {
      try {
        busy |= lane.turn(hurried || !flushes.isEmpty());
      } catch (Throwable e) {
        trouble = e; // The other lanes may still get on.
      }
      anyFailing |= lane.sender().isFailing();
    }
    failing = anyFailing;
    onlyOthersAreStuck =
        !senders.of(OtlpSink.Signal.LOGS).isFailing()
            && (now.traces.isStuck() || now.metrics.isStuck());
    logsMayJoinSpans = now.traces.mayTakeLogs();
    spansOpen = now.traces.hasOpenSpans();
    journal.releaseBefore(slowest(now.all), counters);
    makeRoom(now.all);
    flushes.removeIf(flush -> flush.advance(journal, now.all, now.metrics, settings.resumesSpans));
    report();
    return busy;
  }

  private Lanes open() {
    if (!adopted) {
      counters.found.add(journal.adoptEarlierRuns());
      adopted = true;
    }
    Lane.Shared shared =
        new Lane.Shared(
            journal, senders, counters, budget, new Groups(Math.min(4 << 20, budget.limit() / 16)));
    LogsRoute route = new LogsRoute(settings, senders.of(OtlpSink.Signal.LOGS));
    TraceLane traces = new TraceLane(shared, settings, route);
    MetricLane metrics = new MetricLane(shared, settings, totals);
    return new Lanes(
        traces, metrics, List.of(traces, new LogLane(shared, settings, route, traces), metrics));
  }

  private void apply(Change change, Lanes now) throws IOException {
    logsMayJoinSpans = true;
    budget.setLimit(change.settings.queueBytes);
    counters.found.add(journal.reconfigure(change.settings));
    senders.redirect(change.settings, change.transports);
    LogsRoute route = new LogsRoute(change.settings, senders.of(OtlpSink.Signal.LOGS));
    now.all.forEach(lane -> lane.configure(change.settings, route));
    settings = change.settings;
  }

  private static long slowest(List<Lane> lanes) {
    long slowest = Long.MAX_VALUE;
    for (Lane lane : lanes) {
      slowest = Math.min(slowest, lane.position());
    }
    return slowest;
  }

  /**
   * When the journal is nearly full, a lane that is stuck gives up its oldest segment. A lane that
   * is only slow never does, and neither does one whose callers would rather wait.
   */
  private void makeRoom(List<Lane> all) throws IOException {
    while (journal.isNearlyFull()
        || (journal.isFillingUp() && all.stream().anyMatch(lane -> lane.sender().isWorking()))) {
      long boundary = journal.endOfOldestSegment();
      if (boundary > journal.end()) {
        return;
      }
      for (Lane lane : all) {
        if (lane.position() < boundary
            && (settings.block.isZero() ? lane.isStuck() : lane.sender().isUnsupported())) {
          Counters.Reason full =
              journal.isDurable() ? Counters.Reason.SPOOL_FULL : Counters.Reason.QUEUE_FULL;
          lane.discardUpTo(
              boundary, lane.sender().isUnsupported() ? Counters.Reason.NOT_TAKEN : full);
        }
      }
      if (slowest(all) < boundary) {
        return;
      }
      journal.releaseBefore(slowest(all), counters);
    }
  }

  private void report() {
    if (trouble != null) {
      Notices.warn(
          "otlp worker",
          "otlp: the exporter hit an error, and continues: " + Notices.describe(trouble));
      trouble = null;
    }
    long now = System.nanoTime();
    if (now - reportedAt >= REPORT_NANOS && counters.dropped() > droppedWhenReported) {
      long dropped = counters.dropped();
      // A full heap can stop the notice, so it counts as given only afterwards.
      counters.reportDrops();
      reportedAt = now;
      droppedWhenReported = dropped;
    }
  }
}
