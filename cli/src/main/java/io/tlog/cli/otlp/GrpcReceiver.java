package io.tlog.cli.otlp;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.protobuf.InvalidProtocolBufferException;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.tlog.internal.process.Notices;
import io.tlog.internal.process.Waits;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** OTLP over gRPC. */
public final class GrpcReceiver implements Closeable {
  private static final MethodDescriptor.Marshaller<byte[]> BYTES =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(byte[] message) {
          return new ByteArrayInputStream(message);
        }

        @Override
        public byte[] parse(InputStream message) {
          try {
            return message.readAllBytes();
          } catch (IOException e) {
            throw Status.INVALID_ARGUMENT.withDescription(Notices.describe(e)).asRuntimeException();
          }
        }
      };
  private final ExecutorService threads = Executors.newFixedThreadPool(Receiver.THREADS);
  private final Server server;

  public GrpcReceiver(InetSocketAddress address, Receiver receiver) throws IOException {
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(address)
            .executor(threads)
            .maxInboundMessageSize(Receiver.REQUEST_BYTES);
    for (Signal signal : Signal.values()) {
      MethodDescriptor<byte[], byte[]> export =
          MethodDescriptor.newBuilder(BYTES, BYTES)
              .setType(MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(signal.service + "/Export")
              .build();
      builder.addService(
          ServerServiceDefinition.builder(signal.service)
              .addMethod(export, (call, headers) -> listen(call, signal, receiver))
              .build());
    }
    try {
      server = builder.build().start();
    } catch (IOException e) {
      throw Receiver.cannotListen(address, e);
    }
  }

  private static ServerCall.Listener<byte[]> listen(
      ServerCall<byte[], byte[]> call, Signal signal, Receiver receiver) {
    call.request(1);
    return new ServerCall.Listener<>() {
      @Override
      public void onMessage(byte[] request) {
        Status status = Status.OK;
        try {
          byte[] response =
              receiver.take(signal, signal.parse(ByteBuffer.wrap(request))).toByteArray();
          call.sendHeaders(new Metadata());
          call.sendMessage(response);
        } catch (IOException e) {
          status =
              (e instanceof InvalidProtocolBufferException
                      ? Status.INVALID_ARGUMENT
                      : Status.UNAVAILABLE)
                  .withDescription(e.getMessage());
        }
        call.close(status, new Metadata());
      }
    };
  }

  public int port() {
    return server.getPort();
  }

  @Override
  public void close() {
    server.shutdown();
    Waits.await(2_000_000_000L, nanos -> server.awaitTermination(nanos, NANOSECONDS));
    server.shutdownNow();
    threads.shutdown();
  }
}
