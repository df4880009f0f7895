package io.tlog.internal.span;

/** Follows how traces go, as the hold of debug logs does. A method may throw only an Error. */
public interface TraceListener {
  /** A local root has no parent in this process. */
  void started(Frame span, boolean localRoot);

  /** Call it before the finish is written, so that released logs still find the span open. */
  void finished(Frame span, boolean failed, long elapsedNanos);

  /** Says that the frame's trace has gone wrong. */
  void release(Frame frame);
}
