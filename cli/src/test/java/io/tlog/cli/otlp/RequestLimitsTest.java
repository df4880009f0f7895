package io.tlog.cli.otlp;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.logs.v1.ResourceLogs;
import io.opentelemetry.proto.logs.v1.ScopeLogs;
import io.tlog.testing.Protocol;
import io.tlog.testing.StandardError;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class RequestLimitsTest {
  private static final int ADMITTED = Admission.MOST_ACTIVE + Admission.MOST_WAITING;
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  private static final MethodDescriptor.Marshaller<byte[]> BYTES =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(byte[] message) {
          return new ByteArrayInputStream(message);
        }

        @Override
        public byte[] parse(InputStream message) {
          return new byte[0];
        }
      };
  private static final MethodDescriptor<byte[], byte[]> EXPORT =
      MethodDescriptor.newBuilder(BYTES, BYTES)
          .setType(MethodDescriptor.MethodType.CLIENT_STREAMING)
          .setFullMethodName(Signal.LOGS.service + "/Export")
          .build();

  private final CompletableFuture<Boolean> writable = new CompletableFuture<>();
  private final AtomicInteger written = new AtomicInteger();
  private final Receiver receiver =
      new Receiver(
          (event, offset, length) -> {
            writable.join();
            written.incrementAndGet();
          },
          () -> {},
          1 << 20);
  private final Queue<String> answers = new ConcurrentLinkedQueue<>();
  private final StandardError err = new StandardError();
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private HttpReceiver http;
  private GrpcReceiver grpc;
  private ManagedChannel channel;

  @BeforeEach
  void start() throws IOException {
    http = new HttpReceiver(ANY_PORT, receiver);
    grpc = new GrpcReceiver(ANY_PORT, receiver);
    channel =
        NettyChannelBuilder.forAddress(new InetSocketAddress(ANY_PORT.getAddress(), grpc.port()))
            .usePlaintext()
            .build();
  }

  @AfterEach
  void stop() {
    writable.complete(true);
    channel.shutdownNow();
    grpc.close();
    http.close();
    err.close();
  }

  private static byte[] request(int bodyLength) {
    LogRecord.Builder log =
        LogRecord.newBuilder()
            .setBody(AnyValue.newBuilder().setStringValue("x".repeat(bodyLength)));
    return ExportLogsServiceRequest.newBuilder()
        .addResourceLogs(
            ResourceLogs.newBuilder().addScopeLogs(ScopeLogs.newBuilder().addLogRecords(log)))
        .build()
        .toByteArray();
  }

  private ClientCall<byte[], byte[]> startCall() {
    ClientCall<byte[], byte[]> call = channel.newCall(EXPORT, CallOptions.DEFAULT);
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onClose(Status status, Metadata trailers) {
            answers.add(status.getCode().name());
          }
        },
        new Metadata());
    call.request(1);
    return call;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failure shows among the answers.
  private void send(Protocol protocol, byte[] request) {
    if (protocol == Protocol.GRPC) {
      ClientCall<byte[], byte[]> call = startCall();
      call.sendMessage(request);
      call.halfClose();
      return;
    }
    client
        .sendAsync(
            HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + http.port() + "/v1/logs"))
                .header("Content-Type", "application/x-protobuf")
                .POST(HttpRequest.BodyPublishers.ofByteArray(request))
                .build(),
            HttpResponse.BodyHandlers.discarding())
        .thenApply(
            response ->
                response.statusCode()
                    + response
                        .headers()
                        .firstValue("Retry-After")
                        .map(" after "::concat)
                        .orElse(""))
        .exceptionally(String::valueOf)
        .thenAccept(answers::add);
  }

  private List<String> nextAnswers(int count) {
    await()
        .pollInterval(Duration.ofMillis(5))
        .atMost(20, SECONDS)
        .untilAsserted(() -> assertThat(answers).hasSizeGreaterThanOrEqualTo(count));
    return Stream.generate(answers::remove).limit(count).toList();
  }

  @ParameterizedTest
  @CsvSource({"HTTP, 503 after 1, 200", "GRPC, UNAVAILABLE, OK"})
  void refusesWhatCannotWaitAndWritesTheRest(Protocol protocol, String busy, String ok) {
    for (int i = 0; i < ADMITTED + 20; i++) {
      send(protocol, request(10));
    }
    assertThat(nextAnswers(20)).containsOnly(busy);
    writable.complete(true);
    assertThat(nextAnswers(ADMITTED)).containsOnly(ok);
    send(protocol, request(10));
    assertThat(nextAnswers(1)).containsOnly(ok);
    assertThat(written).hasValue(ADMITTED + 1);
  }

  @ParameterizedTest
  @CsvSource({"HTTP, 413, 200", "GRPC, RESOURCE_EXHAUSTED, OK"})
  void refusesARequestOverTheSizeLimit(Protocol protocol, String tooLarge, String ok) {
    writable.complete(true);
    for (int i = 0; i <= Admission.MOST_ACTIVE; i++) {
      send(protocol, request(1 << 20));
      assertThat(nextAnswers(1)).containsOnly(tooLarge);
    }
    send(protocol, request((1 << 20) - 100));
    assertThat(nextAnswers(1)).containsOnly(ok);
  }

  @Test
  void waitingGrpcCallsCannotSendTheirBodies() {
    List<ClientCall<byte[], byte[]>> active =
        Stream.generate(this::startCall).limit(Admission.MOST_ACTIVE).toList();
    // The server admits calls on several threads, so the first ones get a head start.
    active.forEach(call -> call.sendMessage(request(900_000)));
    await().until(() -> active.stream().allMatch(ClientCall::isReady));
    List<ClientCall<byte[], byte[]>> waiting = Stream.generate(this::startCall).limit(8).toList();
    waiting.forEach(call -> call.sendMessage(request(900_000)));
    await()
        .during(Duration.ofMillis(300))
        .until(() -> waiting.stream().noneMatch(ClientCall::isReady));
    writable.complete(true);
    waiting.forEach(ClientCall::halfClose);
    active.forEach(ClientCall::halfClose);
    assertThat(nextAnswers(active.size() + waiting.size())).containsOnly("OK");
  }

  @Test
  void grpcCallsThatAreCancelledOrEmptyGiveUpTheirPlaces() {
    List<ClientCall<byte[], byte[]>> calls =
        Stream.generate(this::startCall).limit(ADMITTED + 1).toList();
    assertThat(nextAnswers(1)).containsOnly("UNAVAILABLE");
    calls.forEach(call -> call.cancel("the client gives up", null));
    assertThat(nextAnswers(ADMITTED)).containsOnly("CANCELLED");
    writable.complete(true);
    await()
        .pollInterval(Duration.ofMillis(5))
        .until(
            () -> {
              send(Protocol.GRPC, request(10));
              return nextAnswers(1).contains("OK");
            });
    for (int i = 0; i <= Admission.MOST_ACTIVE; i++) {
      startCall().halfClose();
      assertThat(nextAnswers(1)).containsOnly("INVALID_ARGUMENT");
    }
  }
}
