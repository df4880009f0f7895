package io.tlog.internal.pipeline;

import io.tlog.Level;
import io.tlog.internal.encode.Encoder;
import io.tlog.internal.span.Frame;
import io.tlog.internal.support.Background;
import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.Key;
import java.time.Duration;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Connects a pipeline to its limit on repeated logs, and writes the logs that say what was
 * suppressed.
 */
public final class PipelineRepeats {
  private static final String SUPPRESSED = "tlog.suppressed";
  private static final int MOST_UNWRITTEN = 8192;

  private record Summary(Repeats.Count kind, long count) {}

  private final Pipeline pipeline;
  private final LongAdder reported = new LongAdder();
  private volatile @Nullable Repeats repeats;
  private volatile String text = "";

  /** The monitor guards it. */
  private @Nullable Runnable stop;

  PipelineRepeats(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  /** Applies a limit as {@code TLOG_REPEATS} has it, or throws and changes nothing. */
  public void set(String limit) {
    prepare(limit).run();
  }

  /** Checks the limit, and returns what applies it. */
  public Runnable prepare(String limit) {
    Repeats next = Repeats.parse(limit);
    return () -> {
      apply(next, limit.strip());
      pipeline.tellPeer();
    };
  }

  private synchronized void apply(@Nullable Repeats next, String limit) {
    repeats = next;
    text = limit;
    if (stop != null) {
      stop.run();
      stop = null;
    }
    if (next != null) {
      Queue<Summary> unwritten = new LinkedBlockingQueue<>(MOST_UNWRITTEN);
      Runnable sweep =
          () -> next.endPeriod((kind, count) -> note(new Summary(kind, count), unwritten));
      Runnable write = () -> writeAll(unwritten);
      Runnable endPeriod =
          () -> {
            sweep.run();
            write.run();
          };
      // A stuck sink must not keep periods from ending, or every log would soon be over its limit.
      Background writer =
          Background.every("tlog-repeats-log", Duration.ofMinutes(1).toNanos(), write);
      Background periods =
          Background.every(
              "tlog-repeats",
              next.periodNanos,
              () -> {
                sweep.run();
                if (!unwritten.isEmpty()) {
                  writer.wake();
                }
              });
      // Nothing would report what is suppressed after this, so from then on nothing is.
      ExitHook exit =
          ExitHook.at(
              ExitHook.Stage.LAST_EVENTS,
              "the count of suppressed logs",
              () -> {
                repeats = null;
                endPeriod.run();
              });
      repeats = exit.isTooLate() ? null : next;
      stop =
          () -> {
            exit.cancel();
            periods.stop();
            writer.stop();
            endPeriod.run();
          };
    }
  }

  /** Reports what has been suppressed, and suppresses no more. */
  public void close() {
    apply(null, "");
  }

  public boolean isOn() {
    return repeats != null;
  }

  /**
   * Counts a log that is to be written, and returns whether it is left out instead.
   *
   * @param own the span of the logger, if it is one
   */
  public boolean suppresses(
      Binding binding, int level, @Nullable String pattern, @Nullable Frame own) {
    Repeats limit = repeats;
    if (limit == null || !limit.suppresses(binding, level, pattern == null ? "" : pattern)) {
      return false;
    }
    if (level >= Level.ERROR.number() && pipeline.settingsAsTheyAre().hold != null) {
      pipeline.hold.release(own != null ? own : pipeline.host().current());
    }
    return true;
  }

  private void note(Summary summary, Queue<Summary> unwritten) {
    reported.add(summary.count);
    if (!unwritten.offer(summary)) {
      Notices.post(
          "repeats",
          "a destination is stuck, so some suppressed logs are only in the counter suppressed");
    }
  }

  private void writeAll(Queue<Summary> unwritten) {
    for (Summary next = unwritten.poll(); next != null; next = unwritten.poll()) {
      write(next.kind, next.count);
    }
  }

  private void write(Repeats.Count kind, long count) {
    Settings now = pipeline.settings();
    Encoder log = new Encoder();
    log.reset(now.hiding, now.labels.bytes.length);
    log.out.beginLog(kind.level);
    log.put(SUPPRESSED, count);
    log.out.integer(Key.TIME, now.clock.now());
    log.message(count + " more like this were suppressed: " + kind.pattern);
    log.out.addFields(kind.header);
    pipeline.router.write(log.out.endEvent(now.labels), Frame.NONE);
  }

  Map<String, Long> counters() {
    Repeats limit = repeats;
    long earlier = reported.sum();
    return limit == null && earlier == 0
        ? Map.of()
        : Map.of("suppressed", earlier + (limit == null ? 0 : limit.suppressedNow()));
  }

  /** Returns the limit as it was written. */
  @Override
  public String toString() {
    return text;
  }
}
