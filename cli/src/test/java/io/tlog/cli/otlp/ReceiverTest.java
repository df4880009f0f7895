package io.tlog.cli.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Message;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceResponse;
import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.logs.v1.ResourceLogs;
import io.opentelemetry.proto.logs.v1.ScopeLogs;
import io.tlog.Sink;
import io.tlog.internal.seam.StandaloneSinks;
import io.tlog.testing.Backend;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReceiverTest {
  private static final ExportLogsServiceRequest ONE_LOG =
      ExportLogsServiceRequest.newBuilder()
          .addResourceLogs(
              ResourceLogs.newBuilder()
                  .addScopeLogs(
                      ScopeLogs.newBuilder()
                          .addLogRecords(LogRecord.newBuilder().setEventName("x".repeat(5000)))))
          .build();

  private static Message exhaustMemory() {
    throw new OutOfMemoryError();
  }

  @Test
  void lackOfMemoryIsFinalOnlyForARequestThatIsAlone() throws IOException {
    Receiver receiver = new Receiver((event, offset, length) -> {}, () -> {});
    assertThatThrownBy(() -> receiver.take(Signal.LOGS, ReceiverTest::exhaustMemory))
        .isInstanceOf(Receiver.TooLargeException.class);
    receiver.take(
        Signal.LOGS,
        () -> {
          assertThatThrownBy(() -> receiver.take(Signal.LOGS, ReceiverTest::exhaustMemory))
              .isExactlyInstanceOf(IOException.class);
          return ONE_LOG;
        });
  }

  @ParameterizedTest
  @CsvSource({"4MB, backend behind", "4KB, too large"})
  void tellsTheClientWhatWasNotPassedOn(String mostBytes, String cause) throws IOException {
    try (Backend backend = new Backend(Protocol.HTTP).answer(request -> Reply.BAD_REQUEST);
        Sink sink = StandaloneSinks.open(backend.destination() + "&maxrequest=" + mostBytes)) {
      Message response = new Receiver(sink, () -> {}).take(Signal.LOGS, () -> ONE_LOG);
      var partial = ((ExportLogsServiceResponse) response).getPartialSuccess();
      assertThat(partial.getRejectedLogRecords()).isEqualTo(1);
      assertThat(partial.getErrorMessage()).contains(cause);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void takesDeflateWithOrWithoutItsHeader(boolean bare) throws Exception {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    try (OutputStream out =
        new DeflaterOutputStream(body, new Deflater(Deflater.DEFAULT_COMPRESSION, bare))) {
      ONE_LOG.writeTo(out);
    }
    AtomicInteger written = new AtomicInteger();
    try (HttpReceiver server =
        new HttpReceiver(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            new Receiver((event, offset, length) -> written.incrementAndGet(), () -> {}))) {
      HttpRequest request =
          HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + "/v1/logs"))
              .headers("Content-Type", "application/x-protobuf", "Content-Encoding", "deflate")
              .POST(HttpRequest.BodyPublishers.ofByteArray(body.toByteArray()))
              .build();
      assertThat(
              HttpClient.newHttpClient()
                  .send(request, HttpResponse.BodyHandlers.discarding())
                  .statusCode())
          .isEqualTo(200);
    }
    assertThat(written).hasValue(1);
  }

  @Test
  void retriesDoNotPileUpInADestinationThatIsBehind() throws IOException {
    AtomicInteger written = new AtomicInteger();
    AtomicBoolean working = new AtomicBoolean();
    Sink sink =
        new Sink() {
          @Override
          public void write(byte[] event, int offset, int length) {
            written.incrementAndGet();
          }

          @Override
          public boolean flush(Duration timeout) {
            return working.get();
          }
        };
    Receiver receiver = new Receiver(sink, () -> {});
    for (int attempt = 0; attempt < 3; attempt++) {
      assertThatThrownBy(() -> receiver.take(Signal.LOGS, () -> ONE_LOG))
          .isInstanceOf(IOException.class);
    }
    assertThat(written).hasValue(1);
    working.set(true);
    receiver.take(Signal.LOGS, () -> ONE_LOG);
    assertThat(written).hasValue(2);
  }
}
