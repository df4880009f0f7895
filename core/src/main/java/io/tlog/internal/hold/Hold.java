package io.tlog.internal.hold;

import io.tlog.internal.span.Frame;
import io.tlog.internal.span.TraceListener;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Keeps logs with their trace, until it goes wrong and they are released, or ends well and they are
 * discarded.
 *
 * <p>Traces are found by id and not through their spans, because a host's spans have no place for
 * our state. They are spread over {@link Stripe}s, so holding a log is one short lock and one copy.
 * A trace whose local root we saw start is counted, and ends with its last open span. Any other
 * stays until {@link Sweeper} or the limits take it.
 *
 * <p>The thread that finds a trace gone wrong marks it as released and writes its logs out, one by
 * one and under no lock. Other threads in that trace wait for this, so that no later log or finish
 * overtakes them. Each method may run on any thread, and may throw only an Error.
 */
public final class Hold implements TraceListener {
  private static final int STRIPES = 32;

  /** A release that takes longer is stuck in a sink, and order matters less than the caller. */
  private static final long LONGEST_WAIT_NANOS = 2_000_000_000L;

  /** Where released logs go. */
  public interface Outlet {
    /** The frame is the open span, if any, on which a host may put the log as an event. */
    void write(EventView event, Frame frame);

    EncodedPairs labels();

    EventClock clock();

    /** Whether a host takes logs, and so needs an open span for them. */
    boolean hasHost();
  }

  private final Stripe[] stripes = new Stripe[STRIPES];
  private final AtomicLong total = new AtomicLong();
  private final Outlet outlet;
  private final Sweeper sweeper = new Sweeper(this::sweep);
  private volatile HoldRules rules = HoldRules.NONE;

  public Hold(Outlet outlet) {
    this.outlet = outlet;
    Arrays.setAll(stripes, unused -> new Stripe(total));
    Stacks.initializeEarly(HeldTrace.class, LogQueue.class, Release.class);
  }

  public HoldRules rules() {
    return rules;
  }

  /** Rules that hold nothing also discard what is held, and end the sweeper's thread. */
  public synchronized void setRules(HoldRules next) {
    rules = next;
    sweeper.stop();
    for (Stripe stripe : stripes) {
      synchronized (stripe) {
        stripe.setShare(next.holdsAnything() ? next.totalBytes / STRIPES : 0);
        if (!next.holdsAnything()) {
          stripe.forEach(trace -> stripe.remove(trace, false));
        }
      }
    }
    if (next.holdsAnything()) {
      sweeper.start(next.slowNanos);
    }
  }

  static long hash(long high, long low) {
    return (high ^ Long.rotateLeft(low, 29)) * 0x9E3779B97F4A7C15L;
  }

  private Stripe stripeOf(Frame frame) {
    return stripes[(int) (hash(frame.traceHigh, frame.traceLow) >>> 59)];
  }

  private HeldTrace use(Stripe stripe, Frame frame) {
    HeldTrace trace = stripe.find(frame.traceHigh, frame.traceLow);
    if (trace == null) {
      trace = stripe.add(frame.traceHigh, frame.traceLow);
    }
    trace.lastUsed = sweeper.now;
    return trace;
  }

  /**
   * Takes a log in this frame, or returns false if its trace is released and it is to be written
   * now.
   *
   * @param event the log, and then its record's notes in four bytes
   */
  public boolean offer(byte[] event, int length, Frame frame) {
    HoldRules now = rules;
    Stripe stripe = stripeOf(frame);
    boolean released;
    synchronized (stripe) {
      HeldTrace trace = use(stripe, frame);
      released = trace.released;
      if (!released) {
        trace.lastSpanId = frame.spanId;
        trace.lastFlags = frame.flags;
        if (!trace.counted || outlet.hasHost()) {
          noteOpen(trace, frame);
        }
        stripe.hold(trace, event, length, now.traceBytes);
      }
    }
    if (released) {
      writeOut(frame, false);
    } else if (total.get() > now.totalBytes) {
      makeRoom(now.totalBytes);
    }
    return !released;
  }

  private static void noteOpen(HeldTrace trace, Frame frame) {
    Frame known = trace.openSpan;
    if ((known == null || (known.spanId != frame.spanId && !known.isOpen())) && frame.isOpen()) {
      trace.openSpan = frame;
    }
  }

  /** Drops the oldest logs of all. It holds one stripe's lock at a time, so it cannot deadlock. */
  private void makeRoom(long limit) {
    while (total.get() > limit) {
      Stripe oldest = stripes[0];
      for (Stripe stripe : stripes) {
        oldest = stripe.oldestLog < oldest.oldestLog ? stripe : oldest;
      }
      synchronized (oldest) {
        if (oldest.oldestLog == Long.MAX_VALUE) {
          return;
        }
        oldest.dropOldestLog();
      }
    }
  }

  @Override
  public void started(Frame span, boolean localRoot) {
    Stripe stripe = stripeOf(span);
    synchronized (stripe) {
      boolean first = stripe.find(span.traceHigh, span.traceLow) == null;
      HeldTrace trace = use(stripe, span);
      trace.counted |= first && localRoot;
      if (++trace.openSpans == 1 && !first) {
        stripe.markOpen(trace);
      }
      if (localRoot && trace.rootId == 0) {
        trace.foundSlow = false;
        trace.rootId = span.spanId;
        trace.since = first ? trace.since : System.nanoTime();
      }
      if (!trace.counted || outlet.hasHost()) {
        noteOpen(trace, span);
      }
    }
  }

  @Override
  public void finished(Frame span, boolean failed, long elapsedNanos) {
    Stripe stripe = stripeOf(span);
    boolean wrong = failed;
    boolean released = false;
    synchronized (stripe) {
      HeldTrace trace = stripe.find(span.traceHigh, span.traceLow);
      if (trace != null) {
        boolean root = trace.rootId == span.spanId;
        // Under a host's root, a span of ours that took so long proves the root slow.
        wrong |= (root || !trace.counted) && elapsedNanos >= rules.slowNanos;
        released = trace.released;
        trace.rootId = root ? 0 : trace.rootId;
        trace.lastUsed = sweeper.now;
        // A released trace stays, so that work which outlives its spans is written too.
        if (--trace.openSpans <= 0 && trace.counted && !wrong && !released) {
          stripe.remove(trace, false);
        }
      }
    }
    if (wrong || released) {
      writeOut(span, wrong);
      synchronized (stripe) {
        HeldTrace trace = stripe.find(span.traceHigh, span.traceLow);
        if (trace != null && trace.openSpans <= 0) {
          stripe.markEnded(trace);
        }
      }
    }
  }

  /** Writes out the logs of the frame's trace, or waits for the thread that is doing so. */
  @Override
  public void release(Frame frame) {
    writeOut(frame, true);
  }

  /** Only something that has gone wrong anew begins the time in which logs pass. */
  private void writeOut(Frame frame, boolean anew) {
    Stripe stripe = stripeOf(frame);
    long deadline = 0;
    while (true) {
      HeldTrace trace;
      boolean ours;
      synchronized (stripe) {
        trace = use(stripe, frame);
        if (anew || !trace.released) {
          trace.releasedAt = sweeper.now;
        }
        trace.released = true;
        ours = trace.releaser == null;
        // On a nearly full stack each write would fail, so the logs are left to the sweeper.
        if (ours
            ? !trace.hasUnwritten() || !Stacks.hasRoom()
            : trace.releaser == Thread.currentThread()) {
          return;
        }
        if (ours) {
          stripe.unlistLogs(trace);
          trace.releaser = Thread.currentThread();
        }
      }
      if (ours) {
        Release.writeOut(stripe, trace, frame, outlet);
        return;
      }
      deadline = deadline == 0 ? System.nanoTime() + LONGEST_WAIT_NANOS : deadline;
      if (deadline - System.nanoTime() < 0) {
        return;
      }
      // Not Object.wait, which would pin a virtual thread to the carrier that the releaser needs.
      LockSupport.parkNanos(100_000);
    }
  }

  /** Releases the traces that have become slow, and forgets those that have long been idle. */
  private void sweep(long now) {
    long slowNanos = rules.slowNanos;
    List<Frame> due = new ArrayList<>();
    for (Stripe stripe : stripes) {
      synchronized (stripe) {
        stripe.forEach(
            trace -> {
              if (trace.openSpan != null && !trace.openSpan.isOpen()) {
                trace.openSpan = null; // It would keep all of the host's span alive.
              }
              if (trace.released
                  ? trace.releaser == null && trace.hasUnwritten()
                  : trace.isSlow(now, slowNanos)) {
                trace.foundSlow |= !trace.released;
                due.add(new Frame(trace.traceHigh, trace.traceLow, 0, 0, ""));
              } else if (trace.isDueToBeHeldAgain(now)) {
                trace.released = false;
              } else if (trace.isIdle(now, slowNanos)) {
                stripe.remove(trace, false);
              }
            });
      }
      due.forEach(trace -> writeOut(trace, false));
      due.clear();
    }
  }

  /** Each log that was held is counted once more when it leaves. */
  public Map<String, Long> counters() {
    Map<String, Long> counters = new HashMap<>();
    for (Stripe stripe : stripes) {
      synchronized (stripe) {
        counters.merge("hold.held", stripe.held, Long::sum);
        counters.merge("hold.released", stripe.released, Long::sum);
        counters.merge("hold.discarded", stripe.discarded, Long::sum);
        counters.merge("hold.overflowed", stripe.overflowed, Long::sum);
      }
    }
    return counters;
  }
}
