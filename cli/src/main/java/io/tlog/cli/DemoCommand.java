package io.tlog.cli;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Id;
import io.tlog.Sink;
import io.tlog.cli.demo.Incident;
import io.tlog.cli.demo.Shop;
import io.tlog.cli.otlp.GrpcReceiver;
import io.tlog.cli.otlp.Receiver;
import io.tlog.cli.page.PageServer;
import io.tlog.cli.page.RowWindow;
import io.tlog.cli.select.Selection;
import io.tlog.cli.terminal.Stdout;
import io.tlog.cli.view.Fields;
import io.tlog.cli.view.Waterfall;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.StandardStream;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.Shape;
import io.tlog.otlp.internal.Exporter;
import io.tlog.otlp.internal.send.Transports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description =
        "Runs a small shop of two services, and prints what an OTLP receiver got from it.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  tlog demo",
      "  tlog demo --ui",
      "  tlog demo --incident shop.tlog",
      "  tlog demo --endpoint http://localhost:4317"
    })
final class DemoCommand implements Callable<Integer> {
  @Mixin EndpointOptions endpoint = new EndpointOptions();

  @Option(
      names = "--ui",
      description = "Keeps taking orders, and shows them in the live page of tlog ui.")
  boolean ui;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "For that page; " + UiCommand.DEFAULT_PORT + " by default.")
  @Nullable Integer port;

  @Option(
      names = "--incident",
      paramLabel = "FILE",
      description =
          "Only writes half an hour of the shop, with a bad deploy, for tlog why to explain.")
  @Nullable Path incident;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (incident != null) {
      if (ui || port != null || endpoint.url != null || endpoint.protocol != null) {
        throw new IllegalArgumentException(
            "--incident only writes a file, so it takes no other option");
      }
      Incident.write(incident);
      Stdout.line(
          "Wrote "
              + incident
              + ". Ask why with: tlog why "
              + incident
              + " --failed, or --slower 100ms");
      return 0;
    }
    if (ui ? endpoint.url != null : port != null) {
      throw new IllegalArgumentException(
          ui ? "--ui shows the demo here, so --endpoint cannot be used" : "--port needs --ui");
    }
    if (endpoint.url != null) {
      for (String trace :
          Shop.run(
              () -> Exporter.start(endpoint.settings(Environment.PROCESS), Transports::open))) {
        Stdout.line("sent trace " + trace);
      }
      return 0;
    }
    if (endpoint.protocol != null) {
      throw new IllegalArgumentException("--protocol needs --endpoint");
    }
    List<byte[]> received = Collections.synchronizedList(new ArrayList<>());
    RowWindow window = new RowWindow();
    Receiver receiver =
        new Receiver(
            ui
                ? window
                : (event, offset, length) ->
                    received.add(Arrays.copyOfRange(event, offset, offset + length)),
            () -> {});
    try (GrpcReceiver server =
        new GrpcReceiver(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), receiver)) {
      endpoint.url = "http://127.0.0.1:" + server.port();
      Supplier<Sink> exporters =
          () -> Exporter.start(endpoint.settings(new Environment(Map.of())), Transports::open);
      if (ui) {
        showLive(window, exporters);
      }
      List<String> traces = Shop.run(exporters);
      Stdout.line(
          "Two services took "
              + traces.size()
              + " orders. The OTLP receiver at "
              + endpoint.url
              + " got this over gRPC:");
      print(traces, received.stream().map(event -> new EventView().parse(event)).toList());
    }
    return 0;
  }

  /** It ends only by Ctrl-C. */
  private void showLive(RowWindow window, Supplier<Sink> exporters)
      throws IOException, InterruptedException {
    try (PageServer page =
        new PageServer(requireNonNullElse(port, UiCommand.DEFAULT_PORT), window)) {
      Notices.tell("the page is at " + page.url());
      if (StandardStream.ERR.isTerminal()) {
        openBrowser(page.url());
      }
      while (true) {
        Shop.run(exporters);
        Thread.sleep(2000);
      }
    }
  }

  private static void openBrowser(String url) {
    String system = System.getProperty("os.name");
    try {
      new ProcessBuilder(
              system.startsWith("Mac")
                  ? "open"
                  : system.startsWith("Windows") ? "explorer" : "xdg-open",
              url)
          .redirectErrorStream(true)
          .redirectOutput(ProcessBuilder.Redirect.DISCARD)
          .start();
    } catch (IOException e) {
      // The machine has no desktop, and the address has been printed.
    }
  }

  private static void print(List<String> traces, List<EventView> events) throws IOException {
    for (String trace : traces) {
      Waterfall waterfall = new Waterfall();
      for (EventView event : events.stream().filter(Selection.inTrace(trace)).toList()) {
        waterfall.add(event);
      }
      Stdout.line("");
      waterfall.print(Id.parse(trace));
    }
    Stdout.line("");
    Stdout.line(Stdout.paint("1", "metrics"));
    for (EventView point : events.stream().filter(event -> event.has(Key.POINT)).toList()) {
      String value =
          point.has(Key.VALUE)
              ? Shape.text(point.bytes(), point.at(Key.VALUE))
              : "count "
                  + Shape.text(point.bytes(), point.at(Key.POINT, "count"))
                  + ", sum "
                  + Shape.text(point.bytes(), point.at(Key.POINT, "sum"));
      Stdout.line(
          "  "
              + point.text(Key.MESSAGE)
              + (point.fieldCount() == 0 ? "" : Fields.brief(point))
              + " ["
              + Fields.service(point)
              + "]  "
              + value);
    }
  }
}
