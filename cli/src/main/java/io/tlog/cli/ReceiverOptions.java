package io.tlog.cli;

import com.sun.net.httpserver.Filter;
import io.tlog.Sink;
import io.tlog.cli.otlp.GrpcReceiver;
import io.tlog.cli.otlp.HttpReceiver;
import io.tlog.cli.otlp.Receiver;
import io.tlog.cli.output.ForwardingSink;
import io.tlog.cli.select.EventConsumer;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The ports and the limit of the two OTLP servers. */
final class ReceiverOptions {
  @Option(
      names = "--grpc-port",
      paramLabel = "PORT",
      description = "For OTLP over gRPC; 4317 by default, and 0 picks a free port.")
  int grpcPort = 4317;

  @Option(
      names = "--http-port",
      paramLabel = "PORT",
      description = "For OTLP over HTTP; 4318 by default, and 0 picks a free port.")
  int httpPort = 4318;

  @Option(
      names = "--max-request",
      paramLabel = "SIZE",
      description = "The largest request, after decompression; 64MB by default, and 1GB at most.")
  @Nullable String maxRequest;

  /** Both servers, running. */
  record Servers(GrpcReceiver grpc, HttpReceiver http) implements Closeable {
    @Override
    public void close() throws IOException {
      try (grpc) {
        http.close();
      }
    }
  }

  int mostBytes() {
    return maxRequest == null
        ? Receiver.DEFAULT_REQUEST_BYTES
        : (int) Text.size(maxRequest, "1KB", "1GB");
  }

  Servers start(String host, Sink sink, Runnable onClosedPipe, Filter... filters)
      throws IOException {
    InetAddress address = InetAddress.getByName(host);
    Receiver receiver = new Receiver(sink, onClosedPipe, mostBytes());
    GrpcReceiver grpc = new GrpcReceiver(new InetSocketAddress(address, grpcPort), receiver);
    try {
      HttpReceiver http =
          new HttpReceiver(new InetSocketAddress(address, httpPort), receiver, filters);
      Notices.tell(
          "listening on " + host + ": gRPC port " + grpc.port() + ", HTTP port " + http.port());
      return new Servers(grpc, http);
    } catch (IOException | RuntimeException e) {
      grpc.close();
      throw e;
    }
  }

  /**
   * Returns a sink that sends what is written through the selection, which ends in the other sink.
   */
  static Sink through(EventConsumer selected, Sink sink) {
    EventView view = new EventView();
    return new ForwardingSink(sink) {
      @Override
      public void write(byte[] event, int offset, int length) throws IOException {
        synchronized (selected) {
          selected.accept(view.parse(event, offset));
        }
      }
    };
  }
}
