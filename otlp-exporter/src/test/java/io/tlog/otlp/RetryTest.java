package io.tlog.otlp;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import io.grpc.Status;
import io.tlog.testing.Backend;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What is sent again, and when. */
@ParameterizedClass
@EnumSource(Protocol.class)
class RetryTest extends OneBackend {
  RetryTest(Protocol protocol) {
    super(protocol);
  }

  @Test
  void eachSinkTellsOfItsOwnTroubleWithOneServer() {
    for (int sinks = 1; sinks <= 2; sinks++) {
      int expected = sinks;
      backend.answer(request -> Reply.UNAVAILABLE);
      connect("");
      spans(1, "");
      log.flush(Duration.ZERO);
      await().until(() -> noticesWith("cannot deliver") == expected);
      backend.answer(request -> Reply.TOO_LARGE);
      assertThat(Books.settled(log)).containsEntry("otlp.rejected", 1L);
      assertThat(noticesWith("rejected traces")).isEqualTo(expected);
      log.close();
    }
  }

  private long noticesWith(String text) {
    return err.notices().stream().filter(notice -> notice.contains(text)).count();
  }

  @Test
  void waitsWhenThrottledAndResendsNothingElse() {
    Queue<Reply> replies =
        new ConcurrentLinkedQueue<>(
            List.of(Reply.throttled(2), Reply.partial(3), Reply.BAD_REQUEST));
    backend.answer(request -> replies.remove());
    connect("");
    spans(10, "");
    Books.settled(log);
    spans(5, "");
    assertThat(Books.settled(log))
        .contains(
            entry("otlp.delivered", 7L), entry("otlp.rejected", 8L), entry("otlp.retried", 10L));
    List<Backend.Request> requests = backend.requests("traces");
    assertThat(requests).hasSize(3);
    assertThat(requests.get(1).body()).isEqualTo(requests.get(0).body());
    assertThat(requests.get(1).nanoTime() - requests.get(0).nanoTime())
        .isGreaterThanOrEqualTo(2_000_000_000L);
  }

  @Test
  void retriesExactlyWhatIsRetryable() {
    List<Reply> failures =
        protocol == Protocol.GRPC
            ? Stream.of(Status.Code.values())
                .skip(1)
                .filter(code -> code != Status.Code.UNIMPLEMENTED)
                .map(code -> Reply.of(500, code))
                .toList()
            : Stream.of(400, 401, 403, 407, 408, 413, 429, 500, 501, 502, 503, 504)
                .map(status -> Reply.of(status, Status.Code.UNKNOWN))
                .toList();
    Queue<Reply> next = new ConcurrentLinkedQueue<>();
    backend.answer(request -> requireNonNullElse(next.poll(), Reply.OK));
    connect("");
    List<String> retried = new ArrayList<>();
    for (Reply failure : failures) {
      backend.forget();
      next.add(failure);
      spans(1, "");
      Books.settled(log);
      if (backend.requests("traces").size() > 1) {
        retried.add(protocol == Protocol.GRPC ? failure.grpc().name() : "" + failure.http());
      }
    }
    assertThat(String.join(" ", retried))
        .isEqualTo(
            protocol == Protocol.GRPC
                ? "CANCELLED DEADLINE_EXCEEDED PERMISSION_DENIED ABORTED OUT_OF_RANGE UNAVAILABLE DATA_LOSS UNAUTHENTICATED"
                : "401 403 407 429 502 503 504");
  }
}
