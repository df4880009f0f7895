package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Protocol;
import io.tlog.testing.Relay;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A connection that stops carrying bytes, and that nobody closes. */
class SilentConnectionIT {
  private static final int EVENTS = 600;

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void isReplacedByTheSecondTimeout(Protocol protocol) throws IOException {
    try (Backend backend = new Backend(protocol);
        Relay relay = new Relay(backend.url());
        RootLogger log =
            Tlog.builder()
                .output(
                    "otlp?timeout=2s&endpoint=" + relay.url() + "&protocol=" + protocol.setting())
                .build()) {
      // Requests that overlap leave an HTTP client with several connections to fall back on.
      backend.answer(
          request -> {
            LockSupport.parkNanos(200_000_000);
            return Reply.OK;
          });
      String ballast = "x".repeat(10_000);
      for (int i = 0; i < 500; i++) {
        log.start("before", "ballast", ballast).close();
      }
      log.info("before");
      Books.settled(log);

      // The second time shows that the replacement is watched as the first connection was.
      for (int time = 0; time < 2; time++) {
        backend.forget();
        long retriedBefore = log.counters().get("otlp.retried");
        int connectionsBefore = relay.connections();
        assertThat(relay.silence()).isPositive();
        for (int i = 0; i < EVENTS; i++) {
          log.start("span").close();
          log.info("log " + i);
        }

        Map<String, Long> counters = Books.settled(log);
        assertThat(counters)
            .containsEntry("otlp.queued", 0L)
            .containsEntry("otlp.delivered", counters.get("otlp.emitted"));
        assertThat(counters.get("otlp.retried") - retriedBefore)
            .as("records sent again, when each may be twice")
            .isBetween(1L, 2L * 2 * EVENTS);
        assertThat(relay.connections()).isGreaterThan(connectionsBefore);
        assertThat(backend.spans().stream().map(span -> span.getSpanId()).distinct())
            .hasSize(EVENTS);
        assertThat(backend.logs().stream().map(line -> line.getBody()).distinct()).hasSize(EVENTS);
      }
    }
  }
}
