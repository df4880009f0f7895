package io.tlog.cli;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.tlog.cli.input.Progress;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.StandardStream;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.RecordSink;
import io.tlog.otlp.internal.Exporter;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.send.Transports;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Events on their way to a backend. With a state file the exporter has a spool, which keeps what is
 * taken but not yet delivered, spans that are still open among it.
 */
final class Shipment implements Closeable {
  private static final Duration STEP = Duration.ofMillis(250);

  final Progress progress;
  private final @Nullable Path state;
  private final @Nullable FileChannel lock;
  private final RecordSink exporter;
  private final boolean showsProgress = StandardStream.ERR.isTerminal();

  /** How long a write waits for room in the exporter before its event is dropped. */
  private final long blockNanos;

  /** Present if only traces are shipped. */
  private final @Nullable SpanWindow window;

  /** The window's timer thread reads this too, for the message with which it gives up. */
  private volatile long reportedLeftOut;

  Shipment(ExportSettings settings, @Nullable Path state, boolean tracesOnly) throws IOException {
    blockNanos = settings.block.toNanos();
    this.state = state;
    lock = state == null ? null : lock(state);
    settings.reportsLeftovers = false;
    progress = state == null ? new Progress() : Progress.load(state);
    if (state != null) {
      settings.spool = Path.of(state + ".spool");
      settings.spoolBytes = 256 << 20;
      settings.resumesSpans = true;
    }
    exporter = Exporter.start(settings, Transports::open);
    window = tracesOnly ? SpanWindow.start((RecordSink) this::write) : null;
  }

  private static FileChannel lock(Path state) throws IOException {
    Files.createDirectories(requireNonNull(state.toAbsolutePath().getParent()));
    FileChannel channel =
        FileChannel.open(
            Path.of(state + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    if (channel.tryLock() == null) {
      channel.close();
      throw new IOException("another ship is using " + state);
    }
    return channel;
  }

  void add(EventView event) throws IOException {
    if (window == null) {
      write(event);
    } else if (SpanWindow.belongsToSpan(event)) {
      window.add(event, progress.latest());
    }
  }

  /** Takes note of an event that an earlier run shipped. */
  void recall(EventView event) {
    if (window != null) {
      window.recall(event);
    }
  }

  /**
   * Gives up if the event waited for room in vain. Only a long write can have, so the counters are
   * not read for the others.
   */
  private void write(EventView event) throws IOException {
    long began = System.nanoTime();
    exporter.write(event);
    if (System.nanoTime() - began >= blockNanos) {
      Map<String, Long> counters = exporter.counters();
      if (count(counters, "dropped.queue_full") + count(counters, "finishes_lost") > 0) {
        throw new IOException("giving up, because the backend accepts nothing: " + summary());
      }
    }
  }

  /**
   * Ends the input. After a stop signal, a ship state leaves the waiting spans and logs to the next
   * run, which may find what they wait for.
   */
  void endInput(boolean stopped) throws IOException {
    if (window == null) {
      return;
    }
    window.close();
    if (!stopped || state == null) {
      window.releaseAll();
    }
    checkpoint();
  }

  /** Saves the progress, if all that it counts is safe. */
  void checkpoint() throws IOException {
    // Read before the counters, which then cover every event that has left the window.
    List<Progress.Position> unsafe =
        window == null || state == null ? List.of() : window.positions();
    Map<String, Long> counters = exporter.counters();
    if (state != null) {
      if (count(counters, "queue_bytes") + count(counters, "dropped.queue_full") > 0) {
        throw new IOException("stopping, because " + state + ".spool cannot be written");
      }
      progress.save(state, unsafe);
    }
    reportLeftOut();
    show();
  }

  private void reportLeftOut() {
    long leftOut = window == null ? 0 : window.leftOut();
    if (leftOut > reportedLeftOut) {
      reportedLeftOut = leftOut;
      Notices.warn("ship left out", "logs whose span is not found in the input are left out");
    }
  }

  /** Waits as long as the backend keeps taking events, and tells whether it took them all. */
  boolean finish(Duration patience) throws IOException {
    long deadline = Waits.deadline(patience);
    long queued = queued();
    boolean flushed;
    boolean worthWaiting;
    do {
      show();
      long stepEnd = Waits.deadline(STEP);
      flushed = exporter.flush(STEP);
      // A flush fails early when all that is left is what the backend will never take.
      worthWaiting = !flushed && Waits.left(stepEnd).isZero();
      long before = queued;
      queued = queued();
      deadline = queued < before ? Waits.deadline(patience) : deadline;
    } while (worthWaiting && !Waits.left(deadline).isZero());
    exporter.close();
    System.err.print(showsProgress ? "\r\033[K" : "");
    Notices.tell(summary());
    Map<String, Long> counters = exporter.counters();
    if (count(counters, "set_aside") > 0) {
      Notices.tell(
          count(counters, "set_aside")
              + " rejected events are kept in "
              + Path.of(state + ".spool", "rejected")
              + ", which tlog ship can send");
    }
    return count(counters, "rejected")
                + count(counters, "dropped")
                + count(counters, "finishes_lost")
            == 0
        && (flushed || count(counters, "queued") == 0);
  }

  private void show() {
    if (showsProgress) {
      System.err.print("\r\033[K" + summary() + "\r");
    }
  }

  private String summary() {
    Map<String, Long> counters = exporter.counters();
    return count(counters, "delivered")
        + " delivered"
        + Stream.of("aggregated", "sampled_out", "rejected", "dropped", "finishes_lost", "queued")
            .filter(name -> count(counters, name) > 0)
            .map(name -> ", " + count(counters, name) + " " + name.replace('_', ' '))
            .collect(joining())
        + (reportedLeftOut > 0 ? ", " + reportedLeftOut + " left out" : "");
  }

  private long queued() {
    return count(exporter.counters(), "queued");
  }

  private static long count(Map<String, Long> counters, String name) {
    return counters.getOrDefault("otlp." + name, 0L);
  }

  @Override
  public void close() throws IOException {
    try (lock) {
      if (window != null) {
        window.close();
      }
      exporter.close();
    }
  }
}
