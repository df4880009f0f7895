package io.tlog.cli.otlp;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicBoolean;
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

  /**
   * How much of its body a waiting request can send. Setting it also keeps gRPC from widening the
   * window by itself.
   */
  private static final int WINDOW_BYTES = 256 << 10;

  /** The spare threads admit and refuse calls while the active ones are blocked in the sink. */
  private final ScheduledThreadPoolExecutor threads =
      new ScheduledThreadPoolExecutor(Admission.MOST_ACTIVE + 2);

  private final Admission admission = new Admission();
  private final Receiver receiver;
  private final Server server;

  public GrpcReceiver(InetSocketAddress address, Receiver receiver) throws IOException {
    this.receiver = receiver;
    threads.setRemoveOnCancelPolicy(true);
    threads.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(address)
            .executor(threads)
            .flowControlWindow(WINDOW_BYTES)
            .maxInboundMessageSize(receiver.mostRequestBytes);
    for (Signal signal : Signal.values()) {
      MethodDescriptor<Body, Body> export =
          MethodDescriptor.newBuilder(BYTES, BYTES)
              .setType(MethodDescriptor.MethodType.UNARY)
              .setFullMethodName(signal.service + "/Export")
              .build();
      builder.addService(
          ServerServiceDefinition.builder(signal.service)
              .addMethod(export, (call, headers) -> listen(call, signal))
              .build());
    }
    try {
      server = builder.build().start();
    } catch (IOException e) {
      throw Receiver.cannotListen(address, e);
    }
  }

  private ServerCall.Listener<Body> listen(ServerCall<Body, Body> call, Signal signal) {
    Admission.Ticket ticket = admission.enter();
    if (ticket == null) {
      call.close(Status.UNAVAILABLE.withDescription(Admission.BUSY), new Metadata());
      return new ServerCall.Listener<>() {};
    }
    return new Export(call, signal, ticket);
  }

  /** An admitted call. It asks gRPC for its message only once it has its turn. */
  private final class Export extends ServerCall.Listener<Body> {
    private final ServerCall<Body, Body> call;
    private final Signal signal;
    private final Admission.Ticket ticket;
    private final CompletableFuture<Runnable> cancelTimeout;

    /**
     * A call is not thread-safe, so only the first of its message, its end and its timeout acts.
     */
    private final AtomicBoolean decided = new AtomicBoolean();

    Export(ServerCall<Body, Body> call, Signal signal, Admission.Ticket ticket) {
      this.call = call;
      this.signal = signal;
      this.ticket = ticket;
      cancelTimeout = ticket.turn.thenApply(turn -> askForMessage());
    }

    /** Returns what cancels the timeout that this starts. */
    private Runnable askForMessage() {
      call.request(1);
      Future<?> timeout =
          threads.schedule(
              () -> refuse(Status.UNAVAILABLE.withDescription("the request was sent too slowly")),
              Admission.SEND_SECONDS,
              SECONDS);
      return () -> timeout.cancel(false);
    }

    @Override
    public void onMessage(Body request) {
      if (!decided.getAndSet(true)) {
        try (ticket) {
          call.close(answer(request), new Metadata());
        }
      }
    }

    private Status answer(Body request) {
      try {
        if (request.status.isOk()) {
          byte[] response = receiver.take(signal, () -> request.parse(signal)).toByteArray();
          call.sendHeaders(new Metadata());
          call.sendMessage(new Body(response, Status.OK));
        }
        return request.status;
      } catch (InvalidProtocolBufferException e) {
        return Status.INVALID_ARGUMENT.withDescription(e.getMessage());
      } catch (Receiver.TooLargeException e) {
        return Status.RESOURCE_EXHAUSTED.withDescription(e.getMessage());
      } catch (IOException e) {
        return Status.UNAVAILABLE.withDescription(e.getMessage());
      }
    }

    @Override
    public void onHalfClose() {
      refuse(Status.INVALID_ARGUMENT.withDescription("the call has no request"));
    }

    private void refuse(Status status) {
      if (!decided.getAndSet(true)) {
        try (ticket) {
          call.close(status, new Metadata());
        }
      }
    }

    @Override
    public void onCancel() {
      onComplete();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Cancelling a timer cannot fail.
    public void onComplete() {
      decided.set(true);
      ticket.close();
      cancelTimeout.thenAccept(Runnable::run);
    }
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
