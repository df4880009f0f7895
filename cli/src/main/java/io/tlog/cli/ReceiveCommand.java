package io.tlog.cli;

import io.tlog.Sink;
import io.tlog.cli.otlp.GrpcReceiver;
import io.tlog.cli.otlp.HttpReceiver;
import io.tlog.cli.otlp.Receiver;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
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

  @Option(
      names = "--grpc-port",
      paramLabel = "PORT",
      description = "4317 by default; 0 takes a free one.")
  int grpcPort = 4317;

  @Option(
      names = "--http-port",
      paramLabel = "PORT",
      description = "4318 by default; 0 takes a free one.")
  int httpPort = 4318;

  @Option(
      names = "--max-request",
      paramLabel = "SIZE",
      description = "The largest request, after decompression; 64MB by default, and 1GB at most.")
  @Nullable String maxRequest;

  @Override
  public Integer call() throws IOException, InterruptedException {
    int mostBytes =
        maxRequest == null
            ? Receiver.DEFAULT_REQUEST_BYTES
            : (int) Text.size(maxRequest, "1KB", "1GB");
    InetAddress address = InetAddress.getByName(host);
    try (StopSignal stop = new StopSignal();
        Sink sink = output.open()) {
      Receiver receiver = new Receiver(sink, stop::request, mostBytes);
      try (GrpcReceiver grpc =
              new GrpcReceiver(new InetSocketAddress(address, grpcPort), receiver);
          HttpReceiver http =
              new HttpReceiver(new InetSocketAddress(address, httpPort), receiver)) {
        Notices.tell(
            "listening on " + host + ": gRPC port " + grpc.port() + ", HTTP port " + http.port());
        stop.await();
      }
    }
    return 0;
  }
}
