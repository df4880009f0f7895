package io.tlog.internal.seam;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Caller;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.encode.CallSites;
import io.tlog.internal.export.Peer;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.span.Frame;
import io.tlog.internal.wire.Passage;
import java.util.List;

/** The process's pipeline, as the {@link Peer} beside it sees it. */
public final class LoggingPeer {
  private final Pipeline pipeline;

  public LoggingPeer() {
    Logger root = Tlog.logger();
    pipeline = LoggerInternals.get().pipeline(root);
  }

  /** Takes the place of any earlier peer. */
  public void join(Peer peer) {
    pipeline.levels.setListener(peer::settingsChanged);
    pipeline.change(draft -> draft.peer = peer);
  }

  /** Whether anything would come of a log with this {@link Passage}. */
  public boolean wantsLog(int passage) {
    Settings now = pipeline.settings();
    return now.hasOutputForPeer
        || now.hold != null
        || (now.logsToHost
            && ((passage & Passage.NO_HOST_RECORD) == 0
                ? now.host.records()
                : now.host.putsLogsOnSpans()));
  }

  /** Whether the peer's calls have to be seen before its levels decide on them. */
  public boolean needsFilter() {
    Settings now = pipeline.settingsAsTheyAre();
    return now.hold != null
        || pipeline.repeats.isOn()
        || hasOwnLevels()
        || (now.exports
            && pipeline.levels.rules().byName().values().stream().anyMatch(level -> level < 0));
  }

  /** Whether {@code TLOG_LEVEL} has rules, which win over the peer's levels for the same names. */
  public boolean hasOwnLevels() {
    return pipeline.levels.hasOwnRules();
  }

  public boolean holds() {
    return pipeline.settingsAsTheyAre().hold != null;
  }

  public boolean limitsRepeats() {
    return pipeline.repeats.isOn();
  }

  public boolean wantsCaller() {
    return pipeline.settingsAsTheyAre().wantsCaller;
  }

  public boolean masks() {
    return pipeline.hiding().masks();
  }

  public boolean isBridged() {
    return pipeline.host().records();
  }

  /**
   * Whether OpenTelemetry would get or return a second copy, if it took one of our logs from the
   * peer.
   */
  public boolean needsNoCapture() {
    return isBridged() || pipeline.router.isFedLogs(pipeline.settingsAsTheyAre());
  }

  /** Returns {@link Frame#NONE} outside a span. */
  public Frame currentSpan() {
    return requireNonNullElse(pipeline.host().current(), Frame.NONE);
  }

  public void releaseHeld() {
    if (holds()) {
      pipeline.hold.release(currentSpan());
    }
  }

  /** Returns the frames above the call of tlog that this thread is in, or none. */
  public static List<StackTraceElement> callersOfOwnLog() {
    return CallSites.aboveRecording();
  }

  public static Caller toCaller(StackTraceElement frame) {
    return CallSites.toCaller(frame);
  }
}
