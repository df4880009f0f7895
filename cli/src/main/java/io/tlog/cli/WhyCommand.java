package io.tlog.cli;

import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.select.RequestSelection;
import io.tlog.cli.select.Selection;
import io.tlog.cli.why.Explanation;
import io.tlog.cli.why.Requests;
import io.tlog.internal.support.Text;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "why",
    description = {
      "Compares the selected requests with the others of the same service and name, and says what sets them apart.",
      "A request is selected if its events together meet every condition."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  tlog why app.tlog --failed",
      "  tlog why logs/ --slower 500ms",
      "  tlog why app.log --since 12:00"
    })
final class WhyCommand implements Callable<Integer> {
  @Mixin InputOptions input = new InputOptions();
  @Mixin Selection selection = new Selection();
  @Mixin AnswerFormat format = new AnswerFormat();

  @Option(names = "--top", paramLabel = "N", description = "How many findings; 5 by default.")
  String top = "5";

  @Override
  public Integer call() throws IOException {
    int count = Text.count(top, 1, 100);
    boolean json = format.isJson();
    Inputs inputs = input.inputs();
    selection.check();
    Requests requests = new Requests(new RequestSelection(selection));
    try (EventSource events = inputs.merged()) {
      requests.drain(events);
    }
    requests.end();
    Explanation explanation = requests.explain(selection.columns());
    if (json) {
      explanation.printJson(count);
    } else {
      explanation.print(count);
    }
    return inputs.wereWhole() ? 0 : 1;
  }
}
