package io.tlog.cli;

import static java.util.Objects.requireNonNullElse;

import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.keys.Lookup;
import io.tlog.cli.select.EventConsumer;
import io.tlog.cli.select.Selection;
import io.tlog.cli.view.Grouping;
import io.tlog.cli.view.Statistics;
import io.tlog.internal.support.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "stats",
    description =
        "Shows counts, errors and percentiles for each span name, a summary of each metric, and the most frequent messages.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  tlog stats app.tlog",
      "  tlog stats app.tlog --every 1m",
      "  tlog stats logs/ --since 12:00 --by path,status"
    })
final class StatsCommand implements Callable<Integer> {

  @Mixin InputOptions input = new InputOptions();

  @Mixin Selection selection = new Selection();

  @Mixin AnswerFormat format = new AnswerFormat();

  @Option(
      names = "--by",
      paramLabel = "KEYS",
      description = "Groups by the values of these comma-separated keys, and counts logs by level.")
  @Nullable String by;

  @Option(
      names = "--every",
      paramLabel = "DURATION",
      description = "Gives the figures for each period of this length, such as 1m, with bars.")
  @Nullable String every;

  @Option(names = "--top", paramLabel = "N", description = "How many messages; 10 by default.")
  String top = "10";

  @Override
  public Integer call() throws IOException {
    int count = Text.count(top, 0, 10_000);
    Inputs inputs = input.inputs();
    selection.check();
    boolean json = format.isJson();
    List<Lookup> keys =
        Text.split(requireNonNullElse(by, ""), ',').stream().distinct().map(Lookup::new).toList();
    if (by != null && keys.isEmpty()) {
      throw new IllegalArgumentException("--by needs at least one key");
    }
    Statistics statistics = new Statistics(new Grouping(keys, period()));
    EventConsumer selected =
        selection.filter(
            inputs,
            selection.onlyFields(
                Selection.checked(keys, statistics::add), keys.toArray(Lookup[]::new)));
    try (EventSource events = selection.read(inputs)) {
      new EarlierMetrics(selection, statistics::addEarlier, selected).drain(events);
    }
    selected.end();
    statistics.print(count, json);
    return inputs.wereWhole() ? 0 : 1;
  }

  private Duration period() {
    Duration period = every == null ? Duration.ZERO : Text.duration(every);
    if (every != null && (period.isZero() || period.toNanosPart() != 0)) {
      throw new IllegalArgumentException(
          "--every needs a whole number of seconds, such as 10s or 1m");
    }
    return period;
  }
}
