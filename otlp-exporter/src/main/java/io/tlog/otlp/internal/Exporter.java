package io.tlog.otlp.internal;

import io.opentelemetry.sdk.trace.samplers.Sampler;
import io.tlog.Sink;
import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.ExportLogs;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Journal;
import io.tlog.otlp.internal.journal.Segment;
import io.tlog.otlp.internal.send.ExporterThread;
import io.tlog.otlp.internal.send.Transport;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a caller's thread does with an event: count it, and append it to the journal. */
public final class Exporter implements OwnSink {
  /** The longest that an exit or a close waits while the backend keeps taking data. */
  private static final Duration LAST_FLUSH = Duration.ofSeconds(30);

  private static final int MOST_LOST_STARTS = 100_000;

  private final ExportSettings settings;
  private final Counters counters;
  private final Journal journal;
  private final Pump pump;
  private final ExitHook exitHook;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Spans whose start was dropped. They are counted, so their finish is not wanted. */
  private final Set<Long> lostStarts = ConcurrentHashMap.newKeySet();

  /** While the JVM exits nothing waits for the pump, so each caller waits for its own event. */
  private volatile boolean exiting;

  private volatile long exitDeadline;

  private Exporter(ExportSettings settings, Function<Endpoint, Transport> transports) {
    this.settings = settings;
    journal = new Journal(settings);
    counters = new Counters(journal::admitted);
    Stacks.initializeEarly(Segment.class, MappedSpan.class, ExportLogs.class);
    pump = new Pump(settings, journal, counters, transports);
    exitHook = ExitHook.atOnce("tlog-otlp-exit", this::exit);
    if (exitHook.isTooLate()) {
      beginExit();
    }
  }

  public static Sink start(ExportSettings settings, Function<Endpoint, Transport> transports) {
    if (settings.disabled) {
      OwnSink nothing = (event, offset, length) -> {};
      return nothing;
    }
    return new Exporter(settings, transports);
  }

  @Override
  public void write(byte[] event, int offset, int length) {
    if (Thread.currentThread() instanceof ExporterThread) {
      return; // What an export logs would cause another export. The other sinks have it.
    }
    char kind = EventView.kindOf(event, offset);
    if (kind == EventView.START || kind == EventView.FINISH) {
      writeSpan(kind, event, offset, length);
    } else if (pump.isFailing() && kind == EventView.LOG && isAboutExporting(event, offset)) {
      // The log lane sorts these out too, but not while it waits for its endpoint.
      counters.turnedAway.increment();
    } else {
      enqueue(event, offset, length);
    }
    if (exiting && kind != EventView.START) {
      awaitDelivery(Flush.Kind.WHILE_MOVING, exitDeadline);
    }
  }

  private void writeSpan(char kind, byte[] event, int offset, int length) {

    boolean sampled = !EventView.beginsUnsampled(event, offset, length);
    if (kind == EventView.FINISH) {
      if (sampled
          && (lostStarts.isEmpty() || !lostStarts.remove(spanId(event, offset)))
          && !journal.append(event, offset, length)) {
        counters.finishesLost.increment();
      }
    } else if (!sampled) {
      counters.turnedAway.increment();
    } else if (!enqueue(event, offset, length) && lostStarts.size() < MOST_LOST_STARTS) {
      lostStarts.add(spanId(event, offset));
    }
  }

  private boolean enqueue(byte[] event, int offset, int length) {

    boolean taken = journal.append(event, offset, length);
    if (!taken) {
      countDropped();
    }
    return taken;
  }

  private static long spanId(byte[] event, int offset) {
    return MappedSpan.idHalf(event, offset, Key.SPAN.text, 0);
  }

  private static boolean isAboutExporting(byte[] log, int offset) {
    EventView view = EventView.borrow();
    try {
      return ExportLogs.isAboutExporting(view.parse(log, offset));
    } finally {
      view.release();
    }
  }

  private void countDropped() {
    Stacks.requireRoom();
    counters.refuse(closed.get() ? Counters.Reason.CLOSED : Counters.Reason.QUEUE_FULL);
    if (closed.get()) {
      Notices.warn("otlp closed", "otlp: an event came after the sink was closed, and is dropped");
    }
  }

  @Override
  public boolean flush(Duration timeout) {
    return closed.get()
        ? counters.queued() == 0
        : pump.flush(Flush.Kind.PLAIN, Waits.deadline(timeout));
  }

  private void beginExit() {
    exitDeadline = Waits.deadline(LAST_FLUSH);
    exiting = true;
  }

  private void exit() {
    beginExit();
    awaitDelivery(Flush.Kind.EXIT, exitDeadline);
    reportLeftovers();
  }

  private void awaitDelivery(Flush.Kind kind, long deadline) {
    if (!closed.get() && deadline - System.nanoTime() > 0 && !pump.flush(kind, deadline)) {
      exitDeadline = System.nanoTime(); // The backend is gone, so later callers need not wait.
    }
  }

  private void reportLeftovers() {
    pump.reportDrops();
    long left = counters.queued();
    if (left > 0 && settings.reportsLeftovers) {
      Notices.tell(
          "otlp: "
              + left
              + " events were not delivered"
              + (journal.isDurable()
                  ? "; the next run sends them from the spool"
                  : " and are lost; TLOG_SPOOL would keep them"));
    }
  }

  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    pump.flush(Flush.Kind.CLOSE, exiting ? exitDeadline : Waits.deadline(LAST_FLUSH));
    pump.stop();
    exitHook.cancel();
    reportLeftovers();
    if (!journal.isDurable()) {
      counters.drop(Counters.Reason.CLOSED, counters.queued());
    }
  }

  @Override
  public Map<String, Long> counters() {
    Map<String, Long> all = counters.snapshot();
    all.put("otlp.memory_bytes", journal.memoryBytes());
    all.put("otlp.spool_bytes", journal.diskBytes());
    return all;
  }

  @Override
  public @Nullable Sampler sampler() {
    return settings.sampler;
  }
}
