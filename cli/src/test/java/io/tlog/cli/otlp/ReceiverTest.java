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
import io.tlog.internal.access.ConfigAccess;
import io.tlog.testing.Backend;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
        Sink sink = ConfigAccess.open(backend.destination() + "&maxrequest=" + mostBytes)) {
      Message response = new Receiver(sink, () -> {}).take(Signal.LOGS, () -> ONE_LOG);
      var partial = ((ExportLogsServiceResponse) response).getPartialSuccess();
      assertThat(partial.getRejectedLogRecords()).isEqualTo(1);
      assertThat(partial.getErrorMessage()).contains(cause);
    }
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
