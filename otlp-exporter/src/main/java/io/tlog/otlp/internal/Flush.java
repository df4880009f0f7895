package io.tlog.otlp.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.support.Waits;
import io.tlog.otlp.internal.journal.Journal;
import io.tlog.otlp.internal.lane.Lane;
import io.tlog.otlp.internal.lane.MetricLane;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * A wait for everything recorded so far. Any thread makes one and waits; only the worker advances
 * it.
 */
final class Flush {
  final CompletableFuture<Boolean> result = new CompletableFuture<>();

  /** Whether the sink is ending, so that spans that are still open must go as unfinished. */
  private final boolean last;

  /** For each lane that has read far enough, the last batch that has to be answered. */
  private final Map<Lane, Long> lastBatches = new HashMap<>();

  /** Nobody waits for it any more. It still seals the batches once, so that they go at once. */
  private volatile boolean abandoned;

  private boolean begun;

  /** How far each lane has to read. */
  private long position;

  private boolean collected;

  /** The metric lane has to read further, to the points that this flush collected. */
  private long metricsPosition;

  Flush(boolean last) {
    this.last = last;
  }

  /** Takes it as far as it can go, and returns whether it is over. */
  boolean advance(Journal journal, List<Lane> lanes, MetricLane metrics, boolean resumesSpans) {
    if (!begun) {
      position = journal.end();
      begun = true;
    }
    boolean awaitsWatches = false;
    if (!collected && metrics.position() >= position) {
      awaitsWatches = !metrics.areReady();
      collected = !awaitsWatches && metrics.collectIfChanged();
      metricsPosition = journal.end();
    }
    boolean delivered = true;
    boolean over = true;
    for (Lane lane : lanes) {
      if (!lastBatches.containsKey(lane)
          && (lane == metrics
              ? collected && lane.position() >= metricsPosition
              : lane.position() >= position)) {
        if (last && !resumesSpans) {
          lane.giveUpWaiting();
        }
        lastBatches.put(lane, lane.sender().seal());
        lane.sender().send(true);
      }
      Long batch = lastBatches.get(lane);
      boolean done = batch != null && lane.sender().hasAnswerTo(batch);
      delivered &= done;
      over &= done || (last ? lane.sender().isPathUnknown() : lane.sender().isUnsupported());
    }
    if (over) {
      result.complete(delivered);
    }
    return over || (abandoned && !awaitsWatches);
  }

  void abandon() {
    abandoned = true;
  }

  boolean awaitThenAbandon(long nanos) {
    Boolean delivered = await(nanos);
    abandon();
    return Objects.equals(delivered, true);
  }

  /** Returns the result, or null if there is none within this time. */
  @Nullable Boolean await(long nanos) {
    Waits.await(
        nanos,
        left -> {
          try {
            return result.get(left, NANOSECONDS);
          } catch (ExecutionException | TimeoutException e) {
            return false;
          }
        });
    return result.getNow(null);
  }
}
