package io.tlog.benchmarks;

import com.sun.net.httpserver.HttpServer;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ServerCalls;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicLong;

/** Accepts every OTLP request, over HTTP and gRPC on loopback, and keeps nothing. */
final class NullEndpoint implements AutoCloseable {
  private static final MethodDescriptor.Marshaller<Boolean> UNREAD =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(Boolean answer) {
          return InputStream.nullInputStream();
        }

        @Override
        public Boolean parse(InputStream request) {
          return true;
        }
      };

  final AtomicLong requests = new AtomicLong();

  private final HttpServer http;
  private final Server grpc;

  NullEndpoint() throws IOException {
    Peers.silenceLogback();
    System.setProperty("sun.net.httpserver.nodelay", "true");
    InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    http = HttpServer.create(anyPort, 0);
    http.createContext(
        "/",
        exchange -> {
          try (exchange) {
            requests.incrementAndGet();
            exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
            exchange.getResponseHeaders().set("Content-Type", "application/x-protobuf");
            exchange.sendResponseHeaders(200, -1);
          }
        });
    http.start();
    grpc =
        NettyServerBuilder.forAddress(anyPort)
            .directExecutor()
            .addService(service("trace.v1.TraceService"))
            .addService(service("logs.v1.LogsService"))
            .build()
            .start();
  }

  private ServerServiceDefinition service(String name) {
    String service = "opentelemetry.proto.collector." + name;
    return ServerServiceDefinition.builder(service)
        .addMethod(
            MethodDescriptor.newBuilder(UNREAD, UNREAD)
                .setType(MethodDescriptor.MethodType.UNARY)
                .setFullMethodName(service + "/Export")
                .build(),
            ServerCalls.asyncUnaryCall(
                (request, answer) -> {
                  requests.incrementAndGet();
                  answer.onNext(true);
                  answer.onCompleted();
                }))
        .build();
  }

  String url(boolean overGrpc) {
    return "http://127.0.0.1:" + (overGrpc ? grpc.getPort() : http.getAddress().getPort());
  }

  @Override
  public void close() {
    http.stop(0);
    grpc.shutdownNow();
  }
}
