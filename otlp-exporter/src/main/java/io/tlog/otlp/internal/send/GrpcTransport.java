package io.tlog.otlp.internal.send;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.CallOptions;
import io.grpc.ChannelCredentials;
import io.grpc.ClientCall;
import io.grpc.Drainable;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.KnownLength;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.TlsChannelCredentials;
import io.tlog.internal.support.Waits;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.proto.ProtoReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** OTLP over gRPC, on a channel of its own. Requests are already protobuf, so no stub is needed. */
final class GrpcTransport implements Transport {
  private static final Metadata.Key<byte[]> DETAILS =
      Metadata.Key.of("grpc-status-details-bin", Metadata.BINARY_BYTE_MARSHALLER);
  private static final Set<Status.Code> RETRYABLE =
      EnumSet.of(
          Status.Code.CANCELLED,
          Status.Code.DEADLINE_EXCEEDED,
          Status.Code.ABORTED,
          Status.Code.OUT_OF_RANGE,
          Status.Code.UNAVAILABLE,
          Status.Code.DATA_LOSS);

  private static final MethodDescriptor.Marshaller<ByteBuffer> BYTES =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(ByteBuffer message) {
          return new Body(message);
        }

        @Override
        public ByteBuffer parse(InputStream message) {
          try {
            return ByteBuffer.wrap(message.readAllBytes());
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };

  /** With these two interfaces, gRPC copies the request once, into its own buffers. */
  private static final class Body extends ByteArrayInputStream implements KnownLength, Drainable {
    Body(ByteBuffer message) {
      super(message.array(), message.arrayOffset(), message.limit());
    }

    @Override
    public int drainTo(OutputStream target) throws IOException {
      return (int) transferTo(target);
    }
  }

  private final Endpoint endpoint;
  private final MethodDescriptor<ByteBuffer, ByteBuffer> method;
  private final ExporterPool resolver = new ExporterPool("tlog-otlp-resolver");
  private final GrpcChannel owner;
  private final ManagedChannel channel;

  static Transport open(Endpoint endpoint) {
    return new GrpcTransport(endpoint);
  }

  private GrpcTransport(Endpoint endpoint) {
    this.endpoint = endpoint;
    String service =
        switch (endpoint.signal) {
          case TRACES -> "trace.v1.TraceService";
          case LOGS -> "logs.v1.LogsService";
          case METRICS -> "metrics.v1.MetricsService";
        };
    method = method(service);
    URI uri = endpoint.uri();
    boolean tls = uri.getScheme().equalsIgnoreCase("https");
    String target = usableHost(uri) + ":" + Endpoint.port(uri);
    owner =
        GrpcChannel.open(
            "dns:///" + target.replace("[", "%5B").replace("]", "%5D"),
            tls ? credentials(endpoint.certificates()) : InsecureChannelCredentials.create(),
            builder -> configure(builder, tls));
    channel = owner.channel;
  }

  private void configure(ManagedChannelBuilder<?> builder, boolean tls) {
    URI uri = endpoint.uri();
    if (Endpoint.hasIrregularHost(uri)) {
      // gRPC checks the certificate against all of an authority that it cannot parse.
      builder.overrideAuthority(tls ? Endpoint.host(uri) : Endpoint.authority(uri));
    }
    builder
        .directExecutor()
        .offloadExecutor(resolver)
        .disableRetry()
        .disableServiceConfigLookUp()
        .maxInboundMessageSize(endpoint.responseBytes)
        .userAgent(Transports.userAgent(endpoint.headers.fixed()));
  }

  /** Starts a call that is bound to fail, and returns the cause, if it has one in time. */
  static @Nullable Throwable failureOfEmptyCall(ManagedChannel channel) {
    AtomicReference<Status> outcome = new AtomicReference<>(Status.DEADLINE_EXCEEDED);
    CountDownLatch closed = new CountDownLatch(1);
    channel
        .newCall(method("trace.v1.TraceService"), CallOptions.DEFAULT)
        .start(
            new ClientCall.Listener<>() {
              @Override
              public void onClose(Status status, Metadata trailers) {
                outcome.set(status);
                closed.countDown();
              }
            },
            new Metadata());
    Waits.await(5_000_000_000L, nanos -> closed.await(nanos, NANOSECONDS));
    return requireNonNull(outcome.get()).getCause();
  }

  private static MethodDescriptor<ByteBuffer, ByteBuffer> method(String service) {
    return MethodDescriptor.newBuilder(BYTES, BYTES)
        .setType(MethodDescriptor.MethodType.UNARY)
        .setFullMethodName("opentelemetry.proto.collector." + service + "/Export")
        .build();
  }

  /** gRPC's resolver rejects an irregular name, so it is given the address. */
  private static String usableHost(URI uri) {
    if (!Endpoint.hasIrregularHost(uri)) {
      return uri.getHost();
    }
    try {
      String address =
          InetAddress.getByName(Endpoint.host(uri)).getHostAddress().replaceFirst("%.*", "");
      return address.contains(":") ? "[" + address + "]" : address;
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException(Transports.cause(e), e);
    }
  }

  private static ChannelCredentials credentials(Endpoint.Certificates certificates) {
    TlsChannelCredentials.Builder tls = TlsChannelCredentials.newBuilder();
    if (certificates.trust() != null) {
      tls.trustManager(certificates.trust());
    }
    if (certificates.identity() != null) {
      tls.keyManager(certificates.identity());
    }
    return tls.build();
  }

  @Override
  public void send(byte[] request, int length, Consumer<ExportResult> done) {
    channel.resetConnectBackoff(); // The sender has its own, and two would add up.
    Metadata headers = new Metadata();
    endpoint
        .headers
        .current()
        .forEach(
            (name, value) -> {
              if (name.endsWith(Metadata.BINARY_HEADER_SUFFIX)) {
                headers.put(
                    Metadata.Key.of(name, Metadata.BINARY_BYTE_MARSHALLER),
                    value.getBytes(US_ASCII));
              } else {
                headers.put(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER), value);
              }
            });
    CallOptions options =
        CallOptions.DEFAULT.withDeadlineAfter(endpoint.timeout.toNanos(), NANOSECONDS);
    ClientCall<ByteBuffer, ByteBuffer> call =
        channel.newCall(method, endpoint.gzip ? options.withCompression("gzip") : options);
    call.start(
        new ClientCall.Listener<>() {
          private byte[] response = {};
          private boolean answered;

          @Override
          public void onHeaders(Metadata unused) {
            answered = true;
          }

          @Override
          public void onMessage(ByteBuffer message) {
            response = new byte[message.remaining()];
            message.get(response);
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            done.accept(
                status.isOk()
                    ? ExportResult.accepted(response)
                    : failure(
                        status,
                        trailers,
                        call.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR) != null,
                        answered));
          }
        },
        headers);
    call.request(1);
    call.sendMessage(ByteBuffer.wrap(request, 0, length));
    call.halfClose();
  }

  private ExportResult failure(
      Status status, Metadata trailers, boolean connected, boolean answered) {
    if (status.getCause() instanceof LinkageError unlinked) {
      return ExportResult.of(ExportResult.Kind.UNREACHABLE, GrpcVersions.explain(unlinked));
    }
    Status.Code code = status.getCode();
    String description = requireNonNullElse(status.getDescription(), "");
    String message =
        code
            + (description.isEmpty()
                ? ""
                : ": " + (connected ? description : description.lines().findFirst().orElse("")))
            + (status.getCause() == null ? "" : ": " + Transports.cause(status.getCause()));
    if (!connected) {
      boolean refused =
          status.getCause() instanceof ConnectException
              || status.getCause() instanceof UnknownHostException;
      return ExportResult.of(
          ExportResult.Kind.UNREACHABLE,
          (refused
                  ? Transports.cause(requireNonNull(status.getCause()))
                  : message.lines().findFirst().orElse(""))
              + hint(refused, message));
    }
    boolean inflatedPastLimit =
        status.getCause() != null
            && Status.fromThrowable(status.getCause()).getCode() == Status.Code.RESOURCE_EXHAUSTED;
    if (inflatedPastLimit
        || (code == Status.Code.RESOURCE_EXHAUSTED
            && description.startsWith("gRPC message exceeds maximum size " + endpoint.responseBytes)
            && trailers.keys().isEmpty())) {
      return ExportResult.OVERSIZED;
    }
    ProtoReader delay = retryDelay(trailers.get(DETAILS));
    if (delay != null && (code == Status.Code.RESOURCE_EXHAUSTED || RETRYABLE.contains(code))) {
      return ExportResult.retry(
          message, delay.message().find(1).number(), delay.message().find(2).number());
    }
    if (code == Status.Code.UNAUTHENTICATED
        || code == Status.Code.PERMISSION_DENIED
        || description.startsWith("HTTP status code 407")) {
      return ExportResult.of(
          ExportResult.Kind.MISCONFIGURED,
          message.lines().findFirst().orElse("") + Transports.CHECK_CREDENTIALS);
    }
    if (description.matches("(?s)HTTP status code ([23]..|405).*invalid content-type.*")) {
      return ExportResult.of(ExportResult.Kind.MISCONFIGURED, Transports.NOT_OTLP);
    }
    // With a cause, the status is this side's own: the connection broke, or the answer is garbled.
    if (code == Status.Code.DEADLINE_EXCEEDED || status.getCause() != null) {
      boolean garbled =
          answered
              && !message.contains("heap space")
              && !(status.getCause() instanceof Error)
              && (code == Status.Code.CANCELLED || code == Status.Code.INTERNAL);
      return ExportResult.of(
          garbled ? ExportResult.Kind.REJECTED : ExportResult.Kind.BROKEN, message);
    }
    // gRPC makes up a status for a reset stream or a GOAWAY. The backend has rejected nothing.
    if (!RETRYABLE.contains(code)
        && description.contains("HTTP/2 error code")
        && trailers.keys().isEmpty()) {
      return ExportResult.of(ExportResult.Kind.BROKEN, message);
    }
    return ExportResult.of(
        RETRYABLE.contains(code)
            ? ExportResult.Kind.RETRY
            : code == Status.Code.RESOURCE_EXHAUSTED
                ? ExportResult.Kind.TOO_LARGE
                : code == Status.Code.UNIMPLEMENTED && !description.contains("ompress")
                    ? ExportResult.Kind.UNSUPPORTED
                    : ExportResult.Kind.REJECTED,
        message);
  }

  private static String hint(boolean refused, String message) {
    if (refused) {
      return "";
    }
    return message.matches("(?si).*(ssl|tls|certif|PKIX).*")
        ? Transports.tlsHint(message)
        : "; if that port speaks HTTP (usually 4318), set OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf";
  }

  /** Returns the delay of the {@code RetryInfo} among a {@code google.rpc.Status}'s details. */
  private static @Nullable ProtoReader retryDelay(byte @Nullable [] status) {
    ProtoReader fields = ProtoReader.of(status == null ? new byte[0] : status);
    while (fields.next()) {
      if (fields.field() == 3
          && fields.message().find(1).text().endsWith("/google.rpc.RetryInfo")) {
        return fields.message().find(2).message().find(1);
      }
    }
    return null;
  }

  @Override
  public void close() {
    owner.close();
    resolver.stop();
  }
}
