package io.tlog.otlp.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import io.tlog.otlp.OtlpSink;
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
import io.tlog.otlp.internal.send.Sender;
import io.tlog.otlp.internal.send.Transport;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/**
 * The one thread that reads the journal. Each signal is a lane with its own place in the journal
 * and its own requests, so a stuck one does not hold up the others. Lanes need no locks.
 */
final class Pump {
  private static final long IDLE_NANOS = 100_000_000;
  private static final long REPORT_NANOS = 10_000_000_000L;
  private static final long EXIT_GRACE_NANOS = 1_000_000_000;

  private final ExportSettings settings;
  private final Journal journal;
  private final Counters counters;
  private final Thread thread = ExporterThread.of("tlog-otlp", this::run);
  private final Queue<Flush> flushes = new ConcurrentLinkedQueue<>();
  private final TraceLane traces;
  private final MetricLane metrics;
  private final List<Lane> lanes;
  private volatile boolean stopped;
  private volatile boolean failing;
  private long settled;
  private long movedAt = System.nanoTime();
  private long reportedAt = System.nanoTime() - REPORT_NANOS;
  private long droppedWhenReported;

  Pump(
      ExportSettings settings,
      Journal journal,
      Counters counters,
      Function<Endpoint, Transport> transports) {
    this.settings = settings;
    this.journal = journal;
    this.counters = counters;
    Runnable wake = () -> LockSupport.unpark(thread);
    Function<OtlpSink.Signal, Sender> senders =
        signal ->
            new Sender(
                settings.endpoint(signal), transports, settings.batchBytes(), counters, wake);
    Sender logSender = senders.apply(OtlpSink.Signal.LOGS);
    LogsRoute route = new LogsRoute(settings, logSender);
    Groups groups = new Groups();
    traces =
        new TraceLane(settings, senders.apply(OtlpSink.Signal.TRACES), counters, groups, route);
    metrics =
        new MetricLane(settings, senders.apply(OtlpSink.Signal.METRICS), counters, groups, journal);
    lanes =
        List.of(traces, new LogLane(settings, logSender, counters, groups, route, traces), metrics);
    journal.onNewSegment(wake);
    thread.start();
  }

  boolean flush(Flush.Kind kind, long deadline) {
    Flush flush = new Flush(kind, deadline, journal.end());
    flushes.add(flush);
    LockSupport.unpark(thread);
    return Waits.await(deadline - System.nanoTime(), nanos -> isDone(flush, nanos));
  }

  private static boolean isDone(Flush flush, long nanos) throws InterruptedException {
    try {
      return flush.result.get(nanos, NANOSECONDS);
    } catch (ExecutionException | TimeoutException e) {
      return false;
    }
  }

  void stop() {
    journal.refuseMore();
    stopped = true;
    LockSupport.unpark(thread);
    Waits.join(thread, Waits.FLUSH_TIMEOUT.toNanos());
  }

  boolean isFailing() {
    return failing;
  }

  void reportDrops() {
    counters.reportDrops();
  }

  private void run() {
    journal.adoptEarlierRuns(counters.found);
    lanes.forEach(lane -> lane.open(journal));
    while (!stopped) {
      boolean busy = false;
      try {
        busy = turn();
      } catch (Throwable e) {
        Notices.warn(
            "otlp pump", "otlp: the exporter met an error, and goes on: " + Notices.describe(e));
      }
      if (!busy) {
        Thread.interrupted(); // A stray interrupt would turn the wait into a spin.
        LockSupport.parkNanos(flushes.isEmpty() ? IDLE_NANOS : IDLE_NANOS / 10);
      }
    }
    flushes.forEach(flush -> flush.result.complete(false));
    lanes.forEach(Lane::close);
    journal.close(
        counters.queued() == 0
            && lanes.stream().allMatch(lane -> lane.position() >= journal.end()));
  }

  private boolean turn() {
    boolean busy = false;
    boolean anyFailing = false;
    for (Lane lane : lanes) {
      busy |= lane.turn(!flushes.isEmpty());
      anyFailing |= lane.isFailing();
    }
    failing = anyFailing;
    journal.releaseBefore(slowest());
    makeRoom();
    flushes.removeIf(this::advance);
    long now = System.nanoTime();
    if (now - reportedAt >= REPORT_NANOS && counters.dropped() > droppedWhenReported) {
      reportedAt = now;
      droppedWhenReported = counters.dropped();
      counters.reportDrops();
    }
    return busy;
  }

  private long slowest() {
    long slowest = Long.MAX_VALUE;
    for (Lane lane : lanes) {
      slowest = Math.min(slowest, lane.position());
    }
    return slowest;
  }

  /** When the journal is nearly full, a lane whose backend fails gives up its oldest segment. */
  private void makeRoom() {
    while (settings.block.isZero()
        && (journal.isNearlyFull()
            || (journal.isFillingUp() && lanes.stream().anyMatch(Lane::isWorking)))) {
      long boundary = journal.endOfOldestSegment();
      boolean stuck =
          lanes.stream().anyMatch(lane -> lane.position() < boundary && lane.isFailing());
      if (!stuck || boundary > journal.end()) {
        return;
      }
      for (Lane lane : lanes) {
        lane.discardUpTo(
            boundary,
            journal.isDurable() ? Counters.Reason.SPOOL_FULL : Counters.Reason.QUEUE_FULL);
      }
      if (slowest() < boundary) {
        return;
      }
      journal.releaseBefore(slowest());
    }
  }

  /** Takes a flush as far as it can go, and returns whether it is over. */
  private boolean advance(Flush flush) {
    long now = System.nanoTime();
    if (!flush.collected && metrics.position() >= flush.position) {
      flush.collected = true;
      if (metrics.collectIfChanged()) {
        flush.position = journal.end();
      }
    }
    boolean done = true;
    for (Lane lane : lanes) {
      if (!flush.lastBatches.containsKey(lane)
          && (lane != metrics || flush.collected)
          && lane.position() >= flush.position
          && mayEnd(flush, lane, now)) {
        flush.lastBatches.put(lane, lane.sealBatch());
      }
      Long last = flush.lastBatches.get(lane);
      done &= last != null && lane.hasAnswerTo(last);
    }
    if (done
        || now - flush.deadline >= 0
        || (flush.kind != Flush.Kind.PLAIN && hasStalled(flush, now))) {
      flush.result.complete(done);
      return true;
    }
    return false;
  }

  private boolean mayEnd(Flush flush, Lane lane, long now) {
    if ((flush.kind != Flush.Kind.EXIT && flush.kind != Flush.Kind.CLOSE)
        || settings.resumesSpans) {
      return true;
    }
    if (flush.kind == Flush.Kind.EXIT
        && traces.hasOpenSpans()
        && now - flush.began < EXIT_GRACE_NANOS) {
      flush.position = journal.end();
      return false;
    }
    lane.giveUpWaiting();
    return true;
  }

  private boolean hasStalled(Flush flush, long now) {
    if (counters.settled() != settled) {
      settled = counters.settled();
      movedAt = now;
    }
    // What a spool holds is safe, so it is not worth much of a wait.
    long patience = (journal.isDurable() ? 1 : 5) * 1_000_000_000L;
    // Until a request has failed, slowness may be this JVM's own, as when it first loads gRPC.
    return failing && Math.min(now - movedAt, now - flush.began) > patience;
  }
}
