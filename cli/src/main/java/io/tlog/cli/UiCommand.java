package io.tlog.cli;

import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Progress;
import io.tlog.cli.page.PageServer;
import io.tlog.cli.page.RowWindow;
import io.tlog.cli.select.EventConsumer;
import io.tlog.cli.select.Selection;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "ui",
    description =
        "Serves a live page of traces, logs and metrics on 127.0.0.1, from files that it follows or from OTLP.",
    footerHeading = "%nExamples:%n",
    footer = {"  tlog ui app.tlog", "  tlog ui --receive"})
final class UiCommand implements Callable<Integer> {
  static final int DEFAULT_PORT = 4380;

  @Parameters(paramLabel = "FILE", arity = "0..*", description = InputOptions.FILES)
  List<Path> paths = new ArrayList<>();

  @Mixin DialectOption dialect = new DialectOption();

  @Option(
      names = "--receive",
      description = "Also accepts OTLP from any OpenTelemetry application.")
  boolean receive;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "For the page; " + DEFAULT_PORT + " by default, and 0 picks a free port.")
  int port = DEFAULT_PORT;

  @Mixin ReceiverOptions ports = new ReceiverOptions();
  @Mixin Selection selection = new Selection();

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (paths.isEmpty() && !receive) {
      throw new IllegalArgumentException("there is nothing to show: name a FILE, or add --receive");
    }
    selection.check();
    RowWindow window = new RowWindow();
    EventConsumer selected =
        new EarlierMetrics(
            selection,
            window::addEarlier,
            selection.liveFilter(selection.onlyFields(EventConsumer.writingTo(window))));
    window.setReading(!paths.isEmpty());
    try (EventSource events = dialect.inputs(paths).follow(new Progress(), true);
        PageServer page = new PageServer(port, window);
        ReceiverOptions.Servers servers =
            receive
                ? ports.start(
                    "127.0.0.1",
                    ReceiverOptions.through(selected, window),
                    () -> {},
                    PageServer.LOCAL_ONLY)
                : null) {
      if (servers != null) {
        page.add("/v1/", servers.http()::serve);
      }
      Notices.tell("the page is at " + page.url());
      do {
        for (EventView event = events.next(); event != null; event = events.next()) {
          synchronized (selected) {
            selected.accept(event);
          }
        }
        window.setReading(false);
        synchronized (selected) {
          if (!receive) {
            selected.idle();
          }
        }
      } while (events.awaitMore());
      // Standard input has ended. The page stays until Ctrl-C.
      synchronized (selected) {
        selected.end();
      }
      new CountDownLatch(1).await();
    }
    return 0;
  }
}
