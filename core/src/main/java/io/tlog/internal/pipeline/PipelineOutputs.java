package io.tlog.internal.pipeline;

import io.tlog.Sink;
import io.tlog.internal.export.ExportingSink;
import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.Waits;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Opens, replaces and closes a pipeline's outputs. There are two lists: the configured ones, which
 * each new configuration replaces, and those that code has added beside them.
 */
public final class PipelineOutputs {
  private final Pipeline pipeline;

  /** Held while destinations open and close. It guards the fields below the next. */
  private final ReentrantLock opening = new ReentrantLock();

  /** Opens the destinations at the first event, unless code has set others by then. */
  private volatile @Nullable Supplier<List<Output>> unopened;

  private List<Output> configured = List.of();
  private final List<Output> added = new ArrayList<>();
  private List<Output> inUse = List.of();
  private List<ExitHook> exitHooks = List.of();
  private boolean slowToOpen;

  PipelineOutputs(Pipeline pipeline, @Nullable Supplier<List<Output>> defaults) {
    this.pipeline = pipeline;
    unopened = defaults;
    if (defaults != null) {
      configured = inUse = List.of(Output.of(new Backlog(pipeline)));
      // The first event may come from a shutdown hook, when it is too late to register another.
      exitHooks = List.of(ExitHook.at(ExitHook.Stage.DELIVER, "", null));
    }
  }

  List<Output> inUse() {
    return inUse;
  }

  /** Whether no event and no call has opened any destination yet. */
  public boolean isUnopened() {
    return unopened != null;
  }

  /**
   * Replaces the configured outputs, and closes those that are not among the new ones.
   *
   * @param next is given the present outputs, so that it can keep some open
   */
  public void replace(UnaryOperator<List<Output>> next) {
    if (pipeline.hostChoice != null) {
      pipeline.hostChoice.beforeOpening();
    }
    opening.lock();
    try {
      use(next.apply(configured));
    } finally {
      opening.unlock();
    }
  }

  /** Adds a sink until the result is closed. */
  public AutoCloseable add(Sink sink) {
    Output output = Output.of(sink);
    changeAdded(() -> added.add(output));
    return () -> changeAdded(() -> added.remove(output));
  }

  public void removeAdded() {
    changeAdded(added::clear);
  }

  private void changeAdded(Runnable change) {
    opening.lock();
    try {
      List<Output> before = List.copyOf(added);
      change.run();
      if (unopened == null) {
        use(configured);
      } else {
        // The first event opens the destinations, and these come into use with them.
        without(before, added).forEach(Output::close);
      }
    } finally {
      opening.unlock();
    }
  }

  void openIfUnopened() {
    if (unopened != null) {
      openDefaults();
    }
  }

  private void openDefaults() {
    // What a destination logs while it opens goes to the backlog, as does all after a long wait,
    // or on a stack that is too short for loading classes.
    if (opening.isHeldByCurrentThread() || slowToOpen || !Stacks.hasRoom()) {
      return;
    }
    if (!Waits.lock(opening, Waits.FLUSH_TIMEOUT.toNanos())) {
      slowToOpen = true;
      return;
    }
    try {
      Supplier<List<Output>> outputs = unopened;
      if (outputs != null) {
        use(outputs.get());
      }
    } finally {
      opening.unlock();
    }
  }

  private void use(List<Output> nextConfigured) {
    List<Output> next = new ArrayList<>(nextConfigured);
    for (Output output : added) {
      next.addAll(without(List.of(output), next));
    }
    List<Output> leaving = without(inUse, next);
    List<Sink> arriving = sinks(without(next, inUse));
    for (Sink sink : arriving) {
      if (sink instanceof ExportingSink exporter) {
        exporter.start(sinks(leaving), arriving);
      }
    }
    pipeline.metrics.connect(next);
    pipeline.setOutputs(next, null);
    configured = nextConfigured;
    inUse = next;
    unopened = null;
    for (Output output : leaving) {
      output.close();
    }
    flushAtExit(next);
  }

  /** Our own sinks see to their exit themselves. */
  private void flushAtExit(List<Output> outputs) {
    List<ExitHook> before = exitHooks;
    exitHooks = new ArrayList<>();
    for (Output output : outputs) {
      if (!output.isOurs) {
        exitHooks.add(
            ExitHook.at(
                ExitHook.Stage.DELIVER,
                "the sink " + output.name,
                () -> output.flush(ExitHook.timeLeft())));
      }
    }
    for (ExitHook hook : before) {
      hook.cancel();
    }
  }

  private static List<Output> without(List<Output> outputs, List<Output> others) {
    List<Output> rest = new ArrayList<>();
    for (Output output : outputs) {
      boolean shared = false;
      for (Output other : others) {
        shared |= other.sink == output.sink;
      }
      if (!shared) {
        rest.add(output);
      }
    }
    return rest;
  }

  private static List<Sink> sinks(List<Output> outputs) {
    List<Sink> sinks = new ArrayList<>();
    for (Output output : outputs) {
      sinks.add(output.sink);
    }
    return sinks;
  }
}
