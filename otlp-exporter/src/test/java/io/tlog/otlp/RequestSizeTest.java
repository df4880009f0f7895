package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.grpc.Status;
import io.tlog.testing.Backend;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Requests and answers keep to the limits of both sides. */
@ParameterizedClass
@EnumSource(Protocol.class)
class RequestSizeTest extends OneBackend {
  RequestSizeTest(Protocol protocol) {
    super(protocol);
  }

  @ParameterizedTest
  @ValueSource(ints = {4 << 20, 1 << 20, 100 << 10})
  void largeSpansArriveAtCappedServer(int cap) throws IOException {
    backend.close();
    backend = new Backend(protocol, 0, cap);
    connect("");
    spans(500, "x".repeat(20_000));
    assertThat(Books.settled(log)).containsEntry("otlp.delivered", 500L);
    assertThat(backend.spans()).hasSize(500);
  }

  @Test
  void recordThatIsTooLargeCostsOnlyItself() throws IOException {
    backend.close();
    backend = new Backend(protocol, 0, 100 << 10);
    connect("");
    spans(50, "");
    spans(1, "x".repeat(200_000));
    spans(50, "");
    assertThat(Books.settled(log))
        .containsEntry("otlp.delivered", 100L)
        .containsEntry("otlp.rejected", 1L);
  }

  @Test
  void exhaustedQuotaCausesNoFloodAndBatchesGrowBack() {
    backend.answer(request -> Reply.TOO_LARGE);
    connect("");
    spans(1000, "");
    assertThat(Books.settled(log)).containsEntry("otlp.rejected", 1000L);
    assertThat(backend.requests("traces")).hasSizeLessThan(150);
    backend.answer(request -> Reply.OK).forget();
    spans(1000, "x".repeat(1000));
    assertThat(Books.settled(log)).containsEntry("otlp.delivered", 1000L);
    assertThat(backend.requests("traces")).anyMatch(request -> request.body().size() > 6 << 10);
  }

  @Test
  void keepsToTheSizesThatAreSet() {
    connect("&maxrequest=8KB&maxresponse=4KB");
    spans(100, "x".repeat(1000));
    spans(1, "x".repeat(9000));
    assertThat(Books.settled(log))
        .contains(entry("otlp.delivered", 100L), entry("otlp.dropped.too_large", 1L));
    assertThat(backend.requests("traces")).allMatch(request -> request.body().size() <= 8 << 10);
    backend.answer(request -> new Reply(200, Status.Code.OK, 0, 1, "x".repeat(5000)));
    spans(2, "");
    assertThat(Books.settled(log)).containsEntry("otlp.rejected", 2L);
  }

  @Test
  void largestPossibleSpanFitsInFourMebibytes() {
    connect("&logs=span-events");
    List<String> large = Collections.nCopies(3, "x".repeat(1 << 20));
    log.run(
        "huge",
        span -> {
          span.info("m", "v", large);
          span.set("b", large);
        },
        "a",
        large);
    assertThat(Books.settled(log)).containsEntry("otlp.rejected", 0L);
    assertThat(Otlp.toMap(backend.spans().get(0).getAttributesList()))
        .containsEntry("tlog.truncated", true);
  }

  @Test
  void answerPastItsLimitIsNotRetried() {
    backend.answer(request -> new Reply(200, Status.Code.OK, 0, 1, "x".repeat(5 << 20)));
    connect("");
    spans(2, "");
    assertThat(Books.settled(log)).contains(entry("otlp.rejected", 2L), entry("otlp.retried", 0L));
  }
}
