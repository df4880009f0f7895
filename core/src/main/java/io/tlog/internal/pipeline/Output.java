package io.tlog.internal.pipeline;

import io.tlog.Sink;
import io.tlog.internal.export.ExportingSink;
import io.tlog.internal.export.Peer;
import io.tlog.internal.metric.MetricTotals;
import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.Text;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.RecordSink;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A sink in a pipeline, with its destination's filter. Nothing that the sink throws gets out. */
public final class Output {
  /** The place of both standard streams, which one person reads. */
  public static final String CONSOLE = "console";

  /** The destination as the user wrote it, or empty for a sink from code. */
  public final String text;

  final Sink sink;
  final boolean wantsCaller;
  final boolean wantsThread;
  final boolean isOurs;
  final Metrics metrics;
  final OutputFilter filter;
  final String name;
  private final String place;

  /** The same sink, if it takes records. */
  final @Nullable RecordSink records;

  /** A first write initialises classes, which must not overflow. Threads may race on this. */
  private boolean hasWritten;

  /** Keeps each late event from adding its own wait to the exit. */
  private volatile boolean lateFlushFailed;

  /** What it gets of the metrics. */
  public enum Metrics {
    NONE,
    VALUES,

    /**
     * The points of tlog's own metrics. A console gets these unasked, and a library's many meters
     * would flood it.
     */
    OWN_POINTS,
    POINTS;

    boolean arePoints() {
      return this == OWN_POINTS || this == POINTS;
    }
  }

  public Output(
      String text,
      String name,
      Sink sink,
      OutputFilter filter,
      boolean wantsCaller,
      boolean wantsThread,
      Metrics metrics) {
    this.metrics = metrics;
    this.text = text;
    this.name = name;
    place =
        text.isEmpty()
            ? ""
            : List.of("-", "stdout", "stderr").contains(Text.keyword(name)) ? CONSOLE : name;
    this.sink = sink;
    this.filter = filter;
    this.wantsCaller = wantsCaller;
    this.wantsThread = wantsThread;
    records = Cursors.takerOfRecords(sink);
    isOurs = sink instanceof OwnSink;
  }

  /**
   * Returns what identifies the destination, whatever its options. It is empty for a sink from
   * code.
   */
  String place(char kind) {
    String own = sink instanceof ExportingSink exporter ? exporter.place(kind) : null;
    return own != null ? own : place;
  }

  public boolean is(Class<? extends Sink> type) {
    return type.isInstance(sink);
  }

  /** Whether it hands logs to the {@link Peer}. */
  boolean isOfPeer() {
    return place.equalsIgnoreCase(Peer.DESTINATION);
  }

  public static Output of(Sink sink) {
    return new Output(
        "",
        sink.getClass().getName(),
        sink,
        OutputFilter.ALL,
        sink.wantsCaller(),
        false,
        defaultMetrics(sink));
  }

  public static Metrics defaultMetrics(Sink sink) {
    return sink instanceof ExportingSink ? Metrics.POINTS : Metrics.VALUES;
  }

  /** Returns how the sink wants its points if it collects them itself, and otherwise null. */
  MetricTotals.@Nullable Preferences collectsItself() {
    return metrics == Metrics.POINTS && sink instanceof ExportingSink own
        ? own.metricPreferences()
        : null;
  }

  /** Returns the sink behind its filter, for a caller who wants to see its failures. */
  public RecordSink filtered() {
    return new RecordSink() {
      @Override
      public void write(EventView event) throws IOException {
        if (filter.wants(event)) {
          pass(event);
        }
      }

      @Override
      public boolean flush(Duration timeout) throws IOException {
        return sink.flush(timeout);
      }

      @Override
      public Map<String, Long> counters() {
        return sink.counters();
      }

      @Override
      public void close() throws IOException {
        sink.close();
      }
    };
  }

  void write(EventView event, Pipeline pipeline) {
    try {
      if (!hasWritten) {
        Stacks.requireRoom();
        hasWritten = true;
      }
      pass(event);
      if (!isOurs && ExitHook.isPastLastFlush() && !lateFlushFailed) {
        lateFlushFailed = !flush(Waits.PATIENCE);
      }
    } catch (Throwable e) {
      pipeline.dropped(name, e);
    }
  }

  private void pass(EventView event) throws IOException {
    if (records != null) {
      records.write(event);
    } else {
      sink.write(event.bytes(), event.offset(), event.length());
    }
  }

  boolean flush(Duration timeout) {
    try {
      return sink.flush(timeout);
    } catch (Throwable e) {
      Notices.warn(name + " flush", "cannot flush " + name + ": " + Notices.describe(e));
      return false;
    }
  }

  public void close() {
    try {
      if (!isOurs) {
        flush(Waits.FLUSH_TIMEOUT);
      }
      sink.close();
    } catch (Throwable e) {
      Notices.warn(name + " close", "cannot close " + name + ": " + Notices.describe(e));
    }
  }
}
