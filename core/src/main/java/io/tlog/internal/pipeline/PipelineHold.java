package io.tlog.internal.pipeline;

import io.tlog.internal.export.Peer;
import io.tlog.internal.hold.Hold;
import io.tlog.internal.hold.HoldRules;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Passage;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Connects a pipeline to its hold. The hold is made at its first use, and then stays for its
 * counters.
 */
public final class PipelineHold implements Hold.Outlet {
  private final Pipeline pipeline;
  private volatile @Nullable Hold hold;

  PipelineHold(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  /** Applies rules as {@code TLOG_HOLD} has them, or throws and changes nothing. */
  public void set(String text) {
    prepare(text).run();
  }

  /** Checks the rules, and returns what applies them. */
  public Runnable prepare(String text) {
    HoldRules rules = HoldRules.parse(text);
    return () -> apply(rules);
  }

  public synchronized void apply(HoldRules rules) {
    Hold present = hold;
    if (present == null && !rules.holdsAnything()) {
      return;
    }
    Hold used = present != null ? present : new Hold(this);
    hold = used;
    // No logger may pass a log on to a hold that is not ready for it.
    if (rules.holdsAnything()) {
      used.setRules(rules);
      pipeline.change(draft -> draft.hold = used);
      pipeline.levels.setHeld(rules.levels);
    } else {
      pipeline.levels.setHeld(rules.levels);
      pipeline.change(draft -> draft.hold = null);
      used.setRules(rules);
    }
  }

  /** Discards what is held, and ends the hold's thread. */
  public void close() {
    if (hold != null) {
      set("");
    }
  }

  /** Releases the frame's trace, if logs are being held. It never throws. */
  public void release(@Nullable Frame frame) {
    Hold active = pipeline.settingsAsTheyAre().hold;
    try {
      if (active != null && frame != null && frame.isValid()) {
        active.release(frame);
      }
    } catch (Throwable e) {
      pipeline.dropped("while held logs were released", e);
    }
  }

  Map<String, Long> counters() {
    Hold present = hold;
    return present == null ? Map.of() : present.counters();
  }

  @Override
  public void write(EventView event, Frame frame) {
    Peer peer = pipeline.settingsAsTheyAre().peer;
    if (peer == null || !event.came(Passage.PEER) || replay(peer, event)) {
      pipeline.router.write(event, frame.isValid() ? frame : Frame.NONE);
    }
  }

  /**
   * Returns whether the log also goes to the outputs. A failure in the peer must not cost them the
   * log.
   */
  private boolean replay(Peer peer, EventView log) {
    try {
      int passage = peer.replay(log);
      log.addPassage(Math.max(0, passage));
      return passage != Peer.NOWHERE;
    } catch (Throwable e) {
      pipeline.dropped(Peer.DESTINATION, e);
      return true;
    }
  }

  @Override
  public EncodedPairs labels() {
    return pipeline.labels();
  }

  @Override
  public EventClock clock() {
    return pipeline.clock();
  }

  @Override
  public boolean hasHost() {
    return pipeline.settingsAsTheyAre().host != Host.ofThreads();
  }

  /** Returns the rules as they were written. */
  @Override
  public String toString() {
    Hold present = hold;
    return present == null ? "" : present.rules().toString();
  }
}
