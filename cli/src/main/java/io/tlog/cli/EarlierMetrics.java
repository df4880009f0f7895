package io.tlog.cli;

import io.tlog.cli.select.EventConsumer;
import io.tlog.cli.select.Selection;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.io.IOException;

/**
 * Stands before the selection, and shows a view the metric events from before {@code --since}.
 * Without them, a cumulative point would count everything since its process started.
 */
final class EarlierMetrics extends EventConsumer.Step {
  private final long since;
  private final EventConsumer view;

  /** The selection has been checked, so its time is valid. */
  EarlierMetrics(Selection selection, EventConsumer view, EventConsumer selected) {
    super(selected);
    since = selection.sinceNanos();
    this.view = view;
  }

  @Override
  public void accept(EventView event) throws IOException {
    if (event.kind() == EventView.METRIC && event.has(Key.TIME) && event.time() < since) {
      view.accept(event);
    }
    next.accept(event);
  }
}
