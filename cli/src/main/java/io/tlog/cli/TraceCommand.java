package io.tlog.cli;

import io.tlog.Id;
import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.select.EventConsumer;
import io.tlog.cli.select.Selection;
import io.tlog.cli.view.Spans;
import io.tlog.cli.view.TraceList;
import io.tlog.cli.view.Waterfall;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "trace",
    description =
        "Lists the traces that have a selected event, or draws one with its logs in place.",
    footerHeading = "%nExamples:%n",
    footer = {"  tlog trace app.tlog --sort slow", "  tlog trace web.tlog db.tlog --id 4bf92f35"})
final class TraceCommand implements Callable<Integer> {
  @Mixin InputOptions input = new InputOptions();

  @Mixin Selection selection = new Selection();

  @Mixin AnswerFormat format = new AnswerFormat();

  @Option(
      names = "--id",
      paramLabel = "ID",
      description = "The trace to draw; the start of its id is enough.")
  @Nullable String id;

  @Option(
      names = "--sort",
      paramLabel = "ORDER",
      description = "failed (the default: failed first, then the slowest), slow or time.")
  String sort = "failed";

  @Option(names = "--limit", paramLabel = "N", description = "How many to list; 30 by default.")
  String limit = "30";

  @Override
  public Integer call() throws IOException {
    Inputs inputs = input.inputs();
    selection.check();
    boolean json = format.isJson();
    try (EventSource events = selection.read(inputs)) {
      if (id == null) {
        list(inputs, events).print(json);
      } else {
        draw(inputs, events, id, json);
      }
    }
    return inputs.wereWhole() ? 0 : 1;
  }

  private TraceList list(Inputs inputs, EventSource events) throws IOException {
    TraceList traces =
        new TraceList(
            Text.oneOf(sort, "failed", "slow", "time"),
            Text.count(limit, 1, Integer.MAX_VALUE),
            selection.columns());

    EventConsumer selected = selection.filter(inputs, traces::select);
    EventConsumer all =
        Selection.checked(
            selection.columns(),
            new EventConsumer.Step(selected) {
              @Override
              public void accept(EventView event) throws IOException {
                traces.add(event);
                next.accept(event);
              }
            });
    all.drain(events);
    all.end();
    return traces;
  }

  private void draw(Inputs inputs, EventSource events, String prefix, boolean json)
      throws IOException {
    Predicate<EventView> wanted = Selection.inTrace(prefix);
    Waterfall waterfall = new Waterfall();
    EventConsumer selected = selection.filter(inputs, selection.onlyFields(waterfall::add));
    Id found = null;
    for (EventView event = events.next(); event != null; event = events.next()) {
      if (wanted.test(event)) {
        if (found != null && !found.equals(Spans.traceOf(event))) {
          throw new IllegalArgumentException(
              "more than one trace starts with "
                  + prefix
                  + ", such as "
                  + found
                  + " and "
                  + Spans.traceOf(event));
        }
        found = Spans.traceOf(event);
        selected.accept(event);
      }
    }
    if (found == null) {
      throw new IOException("no trace starts with " + prefix);
    }
    selected.end();
    if (json) {
      waterfall.printJson(found);
    } else {
      waterfall.print(found);
    }
  }
}
