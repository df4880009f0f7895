package io.tlog.cli;

import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.view.Statistics;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "stats",
    description =
        "Shows counts, errors and percentiles for each span name, and the most frequent messages.",
    footerHeading = "%nExamples:%n",
    footer = {"  tlog stats app.tlog", "  tlog stats logs/ --top 50"})
final class StatsCommand implements Callable<Integer> {
  @Mixin InputOptions input = new InputOptions();

  @Option(names = "--top", paramLabel = "N", description = "How many messages; 10 by default.")
  String top = "10";

  @Override
  public Integer call() throws IOException {
    int count = Text.count(top, 0, 10_000);
    Inputs inputs = input.inputs();
    Statistics statistics = new Statistics();
    try (EventSource events = inputs.merged()) {
      for (EventView event = events.next(); event != null; event = events.next()) {
        statistics.add(event);
      }
    }
    statistics.print(count);
    return inputs.wereWhole() ? 0 : 1;
  }
}
