package io.tlog.cli;

import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.keys.Lookup;
import io.tlog.cli.select.EventConsumer;
import io.tlog.cli.select.Selection;
import io.tlog.cli.view.Statistics;
import io.tlog.internal.support.Text;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "stats",
    description =
        "Shows counts, errors and percentiles for each span name, a summary of each metric, and the most frequent messages.",
    footerHeading = "%nExamples:%n",
    footer = {"  tlog stats app.tlog", "  tlog stats logs/ --since 12:00 --by status"})
final class StatsCommand implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  @Spec
  CommandSpec spec;

  @Mixin InputOptions input = new InputOptions();

  @Mixin Selection selection = new Selection();

  @Option(
      names = "--by",
      paramLabel = "KEY",
      description = "Groups by this key's value, and counts logs by level.")
  @Nullable String by;

  @Option(names = "--top", paramLabel = "N", description = "How many messages; 10 by default.")
  String top = "10";

  @Override
  public Integer call() throws IOException {
    int count = Text.count(top, 0, 10_000);
    Inputs inputs = input.inputs();
    selection.check();
    Lookup[] groups =
        Stream.ofNullable(by).map(name -> new Lookup(name.strip())).toArray(Lookup[]::new);
    Statistics statistics = new Statistics(by == null ? null : groups[0]);
    EventConsumer selected =
        selection.filter(
            inputs,
            selection.onlyFields(Selection.checked(List.of(groups), statistics::add), groups));
    try (EventSource events = selection.read(inputs)) {
      new EarlierMetrics(spec, statistics::addEarlier, selected).drain(events);
    }
    selected.end();
    statistics.print(count);
    return inputs.wereWhole() ? 0 : 1;
  }
}
