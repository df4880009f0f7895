package io.tlog.internal.pipeline;

import io.tlog.Sink;
import java.util.List;
import java.util.function.Consumer;

/** Chooses a pipeline's host where code has not. Neither method throws. */
public interface HostChoice {
  /** Called before each use of the host, so it must return at once when there is nothing to do. */
  void settle();

  /** Returns the change that has to take effect in the same step as these new sinks. */
  Consumer<Settings.Draft> forSinks(List<Sink> sinks);
}
