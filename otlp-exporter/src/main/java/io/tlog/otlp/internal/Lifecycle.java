package io.tlog.otlp.internal;

import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Journal;
import io.tlog.otlp.internal.send.Transport;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/**
 * The owner of a running exporter's life: its flushes, its exit and its close.
 *
 * <pre>
 * RUNNING --- the JVM's exit begins, or close() ---&gt; DRAINING --- close() has drained ---&gt; CLOSED
 * </pre>
 *
 * <p>While it drains, callers only append, as ever, and batches go on with short pauses. At an exit
 * that lasts as long as the application's own shutdown hooks do. Then comes the last flush, which
 * sends the open spans as unfinished. It has no fixed deadline, and gives up only when nothing has
 * been settled for a while.
 *
 * <p>An exit never reaches CLOSED, because the JVM may halt at any moment after our hook, and a
 * spool should take events until then. Nothing waits for the worker by that time, so a thread that
 * still records waits for its own event.
 */
final class Lifecycle {
  private enum State {
    RUNNING,
    DRAINING,
    CLOSED
  }

  private static final long SECOND = 1_000_000_000L;
  private static final long POLL_NANOS = 20_000_000;

  /** From the beginning of the exit, for spans on threads that no hook waits for. */
  private static final long OPEN_SPANS_GRACE_NANOS = SECOND;

  private final Journal journal;
  private final Counters counters;
  private final MemoryBudget budget;
  private final ExportWorker worker;
  private final ExitHook atBeginning;
  private final ExitHook exitHook;
  private final AtomicBoolean closeCalled = new AtomicBoolean();
  private volatile ExportSettings settings;
  private volatile State state = State.RUNNING;
  private volatile long drainingSince;
  private long eventsWhenAsked;

  /** Set once our hook is past waiting for later events, and cleared if the backend is gone. */
  private volatile boolean callersWait;

  Lifecycle(
      ExportSettings settings,
      ExportWorker worker,
      Journal journal,
      Counters counters,
      MemoryBudget budget) {
    this.settings = settings;
    this.journal = journal;
    this.counters = counters;
    this.budget = budget;
    this.worker = worker;
    atBeginning = ExitHook.at(ExitHook.Stage.BEGIN, "otlp", this::beginDraining);
    exitHook = ExitHook.unhurried(ExitHook.Stage.DELIVER, this::exit);
    exitHook.postponeWhile(this::isBusy);
    if (atBeginning.isTooLate()) {
      beginDraining();
    }
    if (exitHook.isTooLate()) {
      journal.writer.stopDeferring();
      callersWait = true;
    }
  }

  boolean isRunning() {
    return state == State.RUNNING;
  }

  boolean isClosed() {
    return state == State.CLOSED;
  }

  void reconfigure(ExportSettings next, Function<Endpoint, Transport> transports) {
    settings = next;
    journal.writer.stopDeferring();
    worker.reconfigure(next, transports);
  }

  /** Called after each event that is whole in itself, unless it is running. */
  void afterLateEvent() {
    if (callersWait && !isClosed() && !drain(false)) {
      callersWait = false;
    }
  }

  boolean flush(Duration timeout) {
    if (isClosed()) {
      return counters.queued() == 0;
    }
    return worker.flush(false).awaitThenAbandon(Waits.deadline(timeout) - System.nanoTime());
  }

  private synchronized void beginDraining() {
    if (state == State.RUNNING) {
      drainingSince = System.nanoTime();
      state = State.DRAINING;
      worker.hurry();
      worker.flush(false).abandon(); // A kill may end the grace period, so metrics go now.
    }
  }

  /** Whether spans are open, or events have come since it was last asked. */
  private boolean isBusy() {
    long before = eventsWhenAsked;
    eventsWhenAsked = counters.total();
    return eventsWhenAsked != before || worker.hasOpenSpans() || journal.writer.hasDeferredSpans();
  }

  private void exit() {
    if (closeCalled.get()) {
      return;
    }
    beginDraining();
    // The worker knows which spans are open once it has read what there is.
    worker
        .flush(false)
        .awaitThenAbandon(OPEN_SPANS_GRACE_NANOS - (System.nanoTime() - drainingSince));
    while ((worker.hasOpenSpans() || journal.writer.hasDeferredSpans())
        && !settings.resumesSpans
        && System.nanoTime() - drainingSince < OPEN_SPANS_GRACE_NANOS) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    callersWait = true;
    callersWait = drain(true);
    reportLeftovers();
  }

  void close() {
    if (closeCalled.getAndSet(true)) {
      return;
    }
    beginDraining();
    drain(true);
    state = State.CLOSED;
    worker.stop();
    atBeginning.cancel();
    exitHook.cancel();
    reportLeftovers();
    if (!keepsAll()) {
      counters.drop(Counters.Reason.CLOSED, counters.queued());
    }
  }

  /** Waits as long as events keep being settled, and returns whether all were. */
  private boolean drain(boolean last) {
    if (!last) {
      return awaitFlush(false);
    }
    journal.writer.stopDeferring();
    boolean delivered = awaitFlush(true);
    if (delivered && journal.writer.hasDeferredSpans()) {
      journal.writer.stopDeferring(); // Their starts found the queue full.
      return awaitFlush(true);
    }
    return delivered;
  }

  private boolean awaitFlush(boolean last) {
    Flush flush = worker.flush(last);
    long settled = counters.settled();
    long movedAt = System.nanoTime();
    while (System.nanoTime() - movedAt < patienceNanos()) {
      Boolean delivered = flush.await(POLL_NANOS);
      if (delivered != null) {
        return delivered;
      }
      if (counters.settled() != settled) {
        settled = counters.settled();
        movedAt = System.nanoTime();
      }
    }
    flush.abandon();
    return false;
  }

  /**
   * Until a request has failed, the slowness may be this JVM's own, as when it first loads gRPC.
   * What a spool holds is safe, so it is not worth much of a wait.
   */
  private long patienceNanos() {
    return (!worker.isFailing() ? 30 : keepsAll() ? 1 : 5) * SECOND;
  }

  private boolean keepsAll() {
    return journal.isDurable() && budget.queueBytes() == 0;
  }

  private void reportLeftovers() {
    counters.reportDrops();
    long left = counters.queued();
    if (left > 0 && settings.reportsLeftovers) {
      Notices.tell(
          "otlp: "
              + left
              + " events were not delivered"
              + (keepsAll()
                  ? "; the next run sends them from the spool"
                  : journal.isDurable()
                      ? "; the next run sends those that reached the spool"
                      : " and are lost; TLOG_SPOOL would keep them"));
    }
  }
}
