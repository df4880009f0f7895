package io.tlog.internal.span;

/** A sink that decides which traces are sampled, when no host does. */
public interface Sampler {
  /** Decides for a new span of this trace. The parent is {@link Frame#NONE} for a root. */
  boolean samples(Frame parent, long traceHigh, long traceLow);
}
