package io.tlog.cli.otlp;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyServerBuilder;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** OTLP over gRPC. */
public final class GrpcReceiver implements Closeable {
  /**
   * A message, or why it cannot be read. What a marshaller throws would reach the client as
   * UNKNOWN.
   */
  private static final class Body {
    final byte[] bytes;
    final Status status;
    final @Nullable OutOfMemoryError shortage;

    Body(byte[] bytes, Status status) {
      this(bytes, status, null);
    }

    Body(byte[] bytes, Status status, @Nullable OutOfMemoryError shortage) {
      this.shortage = shortage;
      this.bytes = bytes;
      this.status = status;
    }

    Message parse(Signal signal) throws InvalidProtocolBufferException {
      if (shortage != null) {
        throw shortage;
      }
      return signal.parse(ByteBuffer.wrap(bytes));
    }
  }

  private static final MethodDescriptor.Marshaller<Body> BYTES =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(Body message) {
          return new ByteArrayInputStream(message.bytes);
        }

        @Override
        public Body parse(InputStream message) {
          try {
            return new Body(message.readAllBytes(), Status.OK);
          } catch (StatusRuntimeException e) {
            return new Body(new byte[0], e.getStatus());
          } catch (IOException e) {
            return new Body(
                new byte[0], Status.INVALID_ARGUMENT.withDescription(Notices.describe(e)));
          } catch (OutOfMemoryError e) {
            return new Body(new byte[0], Status.OK, e);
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
      MethodDescriptor<Body, Body> export =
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

  private static ServerCall.Listener<Body> listen(
      ServerCall<Body, Body> call, Signal signal, Receiver receiver) {
    call.request(1);
    return new ServerCall.Listener<>() {
      @Override
      public void onMessage(Body request) {
        Status status = request.status;
        try {
          if (status.isOk()) {
            byte[] response = receiver.take(signal, () -> request.parse(signal)).toByteArray();
            call.sendHeaders(new Metadata());
            call.sendMessage(new Body(response, status));
          }
        } catch (IOException e) {
          status =
              (e instanceof InvalidProtocolBufferException
                      ? Status.INVALID_ARGUMENT
                      : e instanceof Receiver.TooLargeException
                          ? Status.RESOURCE_EXHAUSTED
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
