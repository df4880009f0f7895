package io.tlog.internal.seam;

import io.tlog.Caller;
import io.tlog.internal.span.Frame;
import io.tlog.internal.wire.Passage;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What another logging API says about where a call came from.
 *
 * @param boundary the class whose caller is the log's caller; null if the call has long returned
 * @param thread the thread's name, or null for the present thread
 * @param epochNanos the time, or 0 for now
 * @param peer set for a log of the {@link LoggingPeer}
 */
public record CallOrigin(
    @Nullable String boundary, @Nullable String thread, long epochNanos, @Nullable OfPeer peer) {
  /**
   * What the peer has decided or found out already, perhaps on another thread.
   *
   * @param passage further flags of {@link Passage}
   * @param held whether the peer's levels drop the log, so that it is for the hold
   * @param frame the span that it was logged in
   * @param context its MDC
   */
  public record OfPeer(
      int passage,
      boolean held,
      Frame frame,
      Map<String, @Nullable String> context,
      @Nullable Caller caller) {}

  public CallOrigin(@Nullable String boundary, @Nullable String thread, long epochNanos) {
    this(boundary, thread, epochNanos, null);
  }

  public int passage() {
    return peer == null ? 0 : Passage.PEER | peer.passage;
  }
}
