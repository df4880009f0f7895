package io.tlog.cli;

import io.tlog.Sink;
import io.tlog.cli.select.EventConsumer;
import io.tlog.cli.select.Selection;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "receive",
    description =
        "Runs an OTLP server that turns requests into events. With no -o it is a live console.",
    footerHeading = "%nExamples:%n",
    footer = {"  tlog receive", "  tlog receive -o 'all.tlog.ez?rotate=100MB&keep=10'"})
final class ReceiveCommand implements Callable<Integer> {
  @Mixin OutputOptions output = new OutputOptions();

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "Where to listen; 127.0.0.1 by default. There is no TLS and no authentication.")
  String host = "127.0.0.1";

  @Mixin ReceiverOptions ports = new ReceiverOptions();
  @Mixin Selection selection = new Selection();

  @Override
  public Integer call() throws IOException, InterruptedException {
    var unused = ports.mostBytes(); // A mistake must be found before the output is opened.
    selection.check();
    try (StopSignal stop = new StopSignal();
        Sink sink = output.open(selection)) {
      EventConsumer selected =
          selection.liveFilter(output.withFields(selection, EventConsumer.writingTo(sink)));
      try (ReceiverOptions.Servers servers =
          ports.start(host, ReceiverOptions.through(selected, sink), stop::request)) {
        stop.await();
      }
      synchronized (selected) {
        selected.end();
      }
      OutputOptions.complete(sink, true);
    }
    return 0;
  }
}
