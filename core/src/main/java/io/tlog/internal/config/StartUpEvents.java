package io.tlog.internal.config;

import io.tlog.internal.encode.EncodedValues;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.pipeline.Output;
import io.tlog.internal.pipeline.OutputFilter;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.RecordSink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Keeps copies of the first logs and spans, for the destinations that a framework has yet to name.
 */
final class StartUpEvents implements OwnSink, RecordSink {
  private static final int MOST_BYTES = 2 << 20;

  final Output output =
      new Output(
          "", "the start-up's events", this, OutputFilter.ALL, false, true, Output.Metrics.NONE);

  private final List<EventView> events = new ArrayList<>();
  private int bytes;

  /** The framework may never start, and then a full list must cost an event next to nothing. */
  private volatile boolean full;

  @Override
  public void write(EventView event) {
    if (full) {
      return;
    }
    synchronized (this) {
      bytes += event.length();
      full = bytes > MOST_BYTES;
      events.add(new EventView().parse(event.copy()).setNotes(event.notes(), 0));
    }
  }

  /**
   * Returns them with the hiding applied, which the framework's settings may have widened since.
   */
  synchronized List<EventView> events(Hiding hiding) {
    if (full) {
      Notices.tell(
          "more than 2 MiB were logged during start-up; only the first of that is also sent to the destinations that came later");
    }
    return events.stream()
        .map(
            event ->
                new EventView()
                    .parse(EncodedValues.hideInEvent(event.bytes(), hiding))
                    .setNotes(event.notes(), 0))
        .toList();
  }

  /** Returns the event with these encoded labels in place of its own. */
  static EventView withLabels(EventView view, byte[] labels) {
    byte[] event = view.bytes();
    // Labels are the last pairs of an event.
    int end = view.labelCount() > 0 ? view.label(0) : event.length - 1;
    byte[] relabelled = Arrays.copyOf(event, end + labels.length + 1);
    System.arraycopy(labels, 0, relabelled, end, labels.length);
    relabelled[relabelled.length - 1] = event[event.length - 1];
    return view.has(Key.RESOURCE)
        ? view
        : new EventView().parse(relabelled).setNotes(view.notes(), 0);
  }
}
