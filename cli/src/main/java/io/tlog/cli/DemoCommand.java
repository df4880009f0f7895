package io.tlog.cli;

import io.tlog.Id;
import io.tlog.cli.demo.Shop;
import io.tlog.cli.otlp.GrpcReceiver;
import io.tlog.cli.otlp.Receiver;
import io.tlog.cli.terminal.Stdout;
import io.tlog.cli.view.Fields;
import io.tlog.cli.view.Waterfall;
import io.tlog.internal.support.Environment;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.Shape;
import io.tlog.otlp.internal.Exporter;
import io.tlog.otlp.internal.send.Transports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "demo",
    description =
        "Runs a small shop of two services, and prints what an OTLP receiver got from it.",
    footerHeading = "%nExamples:%n",
    footer = {"  tlog demo", "  tlog demo --endpoint http://localhost:4317"})
final class DemoCommand implements Callable<Integer> {
  @Mixin EndpointOptions endpoint = new EndpointOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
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
    Receiver receiver =
        new Receiver(
            (event, offset, length) ->
                received.add(Arrays.copyOfRange(event, offset, offset + length)),
            () -> {});
    try (GrpcReceiver server =
        new GrpcReceiver(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), receiver)) {
      endpoint.url = "http://127.0.0.1:" + server.port();
      List<String> traces =
          Shop.run(
              () -> Exporter.start(endpoint.settings(new Environment(Map.of())), Transports::open));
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
