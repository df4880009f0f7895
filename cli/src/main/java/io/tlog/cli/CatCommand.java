package io.tlog.cli;

import io.tlog.Sink;
import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.input.Progress;
import io.tlog.cli.page.Report;
import io.tlog.cli.select.EventConsumer;
import io.tlog.cli.select.Selection;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "cat",
    description = "Prints or converts events. Several files are merged by time.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  tlog cat app.tlog --level warn --only logs --since 15m",
      "  tlog cat app.tlog --tail 20 --follow",
      "  tlog cat app.tlog.ez --where 'status>=500' --fields time,path,status",
      "  kubectl logs shop | tlog cat - --failed --grep timeout",
      "  tlog cat logs/ -o report.html"
    })
final class CatCommand implements Callable<Integer> {

  @Mixin InputOptions input = new InputOptions();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin Selection selection = new Selection();

  @Option(names = "--head", paramLabel = "N", description = "Only the first N events.")
  long head = Long.MAX_VALUE;

  @Option(names = "--tail", paramLabel = "N", description = "Only the last N events.")
  @Nullable Integer tail;

  @Option(
      names = {"-f", "--follow"},
      description = "Keeps reading as the files grow and rotate.")
  boolean follow;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (head < 0 || (tail != null && tail < 0)) {
      throw new IllegalArgumentException("--head and --tail need a count of 0 or more");
    }
    if (follow && output.isReport()) {
      throw new IllegalArgumentException("a report is written once, so it cannot follow");
    }
    selection.check();
    Inputs inputs = input.inputs();
    inputs.refuseAsOutput(output.file());
    try (EventSource events =
            follow ? inputs.follow(new Progress(), false) : selection.read(inputs);
        Sink sink = output.open(selection)) {
      HeadAndTail out = new HeadAndTail(head, tail, EventConsumer.writingTo(sink));
      EventConsumer shaped = output.withFields(selection, out);
      EventConsumer selected =
          follow ? selection.liveFilter(shaped) : selection.filter(inputs, shaped);
      if (sink instanceof Report report) {
        selected = new EarlierMetrics(selection, report::addEarlier, selected);
      }
      do {
        EventView event;
        while (out.wantsMore() && (event = events.next()) != null) {
          selected.accept(event);
        }
        if (follow) {
          selected.idle();
        }
      } while (out.wantsMore() && events.awaitMore());
      // After the head, the rest is unread, so nothing can be said of what the input lacks.
      (out.wantsMore() ? selected : out).end();
      OutputOptions.complete(sink, inputs.wereWhole());
    }
    return inputs.wereWhole() ? 0 : 1;
  }
}
