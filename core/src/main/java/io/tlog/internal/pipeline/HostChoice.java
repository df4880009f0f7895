package io.tlog.internal.pipeline;

/** Chooses a pipeline's host where code has not. Neither method throws. */
public interface HostChoice {
  /** Called before each use of the host, so it must return at once when there is nothing to do. */
  void settle();

  /** Called before destinations are opened, so that they get the host's settings. */
  void beforeOpening();
}
