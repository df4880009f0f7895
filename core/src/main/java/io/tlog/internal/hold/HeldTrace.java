package io.tlog.internal.hold;

import io.tlog.internal.span.Frame;
import org.jspecify.annotations.Nullable;

/**
 * What the hold knows of one trace. It is reused for another, and its stripe's monitor guards it.
 */
final class HeldTrace {
  /** What one takes on the heap, with its queue and its links. */
  static final int COST = 224;

  private static final long IDLE_NANOS = 60_000_000_000L;
  private static final long OPEN_IDLE_NANOS = 10 * IDLE_NANOS;

  private static final long RELEASED_NANOS = 10_000_000_000L;

  final LogQueue logs;

  /** Its places among the stripe's traces, and among those that have logs. */
  final Ring byAge = new Ring(this);

  final Ring byOldestLog = new Ring(this);

  long traceHigh;
  long traceLow;
  @Nullable HeldTrace sameBucket;

  /** Whether its local root's start was seen, so that {@link #openSpans} tells its end. */
  boolean counted;

  int openSpans;

  /** The local root that is open, or 0. */
  long rootId;

  /** When that root started, or else when the trace was first seen, by {@link System#nanoTime}. */
  long since;

  /** The sweeper's time at its latest event. */
  long lastUsed;

  /** When the first of its present logs was held. */
  long heldSince;

  /** The outermost span known to be open, where the count cannot tell or a host needs a span. */
  @Nullable Frame openSpan;

  /** How many logs it has lost to the limits. */
  long missing;

  /** The span of its latest log, with that log's flags. */
  long lastSpanId;

  int lastFlags;

  /** It has gone wrong, so for a while its logs are not held. */
  boolean released;

  /** Whether its open root has been found slow. That releases it once. */
  boolean foundSlow;

  /** When it last went wrong, by the sweeper's time. */
  long releasedAt;

  /** The thread that is writing its logs out. The trace is not reused meanwhile. */
  @Nullable Thread releaser;

  HeldTrace(Chunks chunks) {
    logs = new LogQueue(chunks);
  }

  void reset(long high, long low, long now) {
    traceHigh = high;
    traceLow = low;
    since = now;
    counted = released = foundSlow = false;
    openSpans = 0;
    rootId = missing = 0;
  }

  boolean hasUnwritten() {
    return logs.count() > 0 || missing > 0;
  }

  /**
   * An open span gets longer than a trace that has probably ended, and always the time to prove
   * slow.
   */
  boolean isIdle(long now, long slowNanos) {
    boolean open = counted ? openSpans > 0 : openSpan != null;
    return now - lastUsed
        > (open
            ? Math.max(OPEN_IDLE_NANOS, slowNanos == Long.MAX_VALUE ? 0 : slowNanos)
            : IDLE_NANOS);
  }

  /** Under a root that never ends, one error must not switch debug logs on for good. */
  boolean isDueToBeHeldAgain(long now) {
    return released && releaser == null && now - releasedAt >= RELEASED_NANOS;
  }

  boolean isSlow(long now, long slowNanos) {
    return !released
        && !foundSlow
        && now - since >= slowNanos
        && (counted ? rootId != 0 : openSpan != null);
  }

  /** A link in a circular list. Lists are made of these so that joining one allocates nothing. */
  static final class Ring {
    final @Nullable HeldTrace trace;
    Ring next = this;
    private Ring previous = this;

    /** The list's own link has no trace. */
    Ring(@Nullable HeldTrace trace) {
      this.trace = trace;
    }

    void addLast(Ring link) {
      if (link.next == link) {
        link.previous = previous;
        link.next = this;
        previous.next = link;
        previous = link;
      }
    }

    void leave() {
      previous.next = next;
      next.previous = previous;
      next = previous = this;
    }
  }
}
