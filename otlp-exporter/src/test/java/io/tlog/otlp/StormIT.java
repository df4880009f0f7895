package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.RootLogger;
import io.tlog.Sink;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Trouble inside the process costs only its own cause. */
class StormIT {
  private final StandardError err = new StandardError();
  private final CompletableFuture<Void> database = new CompletableFuture<>();
  private Backend backend;
  @TempDir Path folder;

  @BeforeEach
  void start() throws IOException {
    backend = new Backend(Protocol.HTTP);
  }

  @AfterEach
  void stop() {
    database.complete(null);
    backend.close();
    err.close();
  }

  private long logs(String start) {
    return backend.logs().stream()
        .filter(log -> log.getBody().getStringValue().startsWith(start))
        .count();
  }

  @ParameterizedTest
  @CsvSource({"slow, pattern", "slow, by hand", "down, pattern", "down with a spool, pattern"})
  void copiesOfOneErrorAreShedAndAllElseArrives(String trouble, String message) {
    backend.answer(
        request -> {
          LockSupport.parkNanos(200_000_000); // The slowness is the point.
          return trouble.equals("slow") ? Reply.OK : Reply.UNAVAILABLE;
        });
    String spool = trouble.endsWith("spool") ? "&spoolsize=16MB&spool=" + folder : "";
    try (RootLogger log =
        Tlog.builder().output(backend.destination() + "&queue=16MB&logs=records" + spool).build()) {
      String detail = "x".repeat(1000);
      for (int i = 0; i < 1000; i++) {
        try (Span request = log.start("request")) {
          for (int copy = 0; copy < 50; copy++) {
            request.error(
                message.equals("pattern") ? "failed {}" : "failed " + UUID.randomUUID(),
                message.equals("pattern")
                    ? new Object[] {detail}
                    : new Object[] {"detail", detail});
          }
          request.info("served {}", i);
        }
      }
      backend.answer(request -> Reply.OK);
      Map<String, Long> counters = Books.settled(log);
      assertThat(backend.spans()).hasSize(1000);
      assertThat(logs("served")).isEqualTo(1000);
      assertThat(counters.get("otlp.shed"))
          .isPositive()
          .isEqualTo(50_000 - logs("failed"))
          .isEqualTo(counters.get("otlp.dropped"));
    }
    assertThat(err.text()).contains("the most repeated logs");
  }

  @Test
  void decisionToKeepLastsWhileTheTraceIsOpen() {
    try (RootLogger log =
        Tlog.builder()
            .output(backend.destination() + "&keep=errors&queue=8MB&block=30s&logs=records")
            .build()) {
      try (Span job = log.start("job")) {
        job.spawn("fails").finish(new IOException());
        for (int i = 0; i < 21_000; i++) {
          log.span("other").newTrace().start().close();
        }
        job.run("goes on", span -> span.info("still here"));
      }
      Books.settled(log);
    }
    assertThat(backend.spans())
        .extracting(span -> span.getName())
        .containsExactlyInAnyOrder("job", "fails", "goes on");
    assertThat(logs("still here")).isEqualTo(1);
  }

  @Test
  void watchThatHangsCostsThatMetricAlone() {
    try (RootLogger log = Tlog.builder().output(backend.destination()).build()) {
      AtomicInteger calls = new AtomicInteger();
      log.gauge("hangs", "")
          .watch(
              () -> {
                calls.incrementAndGet();
                database.join();
                return 1;
              });
      log.gauge("works", "").watch(() -> 2);
      for (int round = 1; round <= 3; round++) {
        log.start("request").close();
        assertThat(log.flush()).isTrue();
        assertThat(backend.spans()).hasSize(round);
      }
      assertThat(backend.metrics()).extracting(metric -> metric.getName()).containsOnly("works");
      assertThat(calls).hasValue(1);
      assertThat(log.counters().get("metrics.refused")).isPositive();
      database.complete(null);
      await()
          .until(
              () ->
                  log.flush()
                      && backend.metrics().stream()
                          .anyMatch(metric -> metric.getName().equals("hangs")));
    }
  }

  @Test
  void supplierOfHeadersThatHangsLeavesItsLastOnesInUse() {
    AtomicInteger calls = new AtomicInteger();
    Sink sink =
        OtlpSink.builder()
            .endpoint(backend.url())
            .protocol("http/protobuf")
            .headers(
                () -> {
                  if (calls.incrementAndGet() > 1) {
                    database.join();
                  }
                  return Map.of("token", "first");
                })
            .build();
    try (RootLogger log = Tlog.builder().sink(sink).build()) {
      for (int i = 0; i < 3; i++) {
        log.start("request").close();
        assertThat(log.flush()).isTrue();
      }
    }
    assertThat(backend.requests("traces"))
        .hasSize(3)
        .allMatch(request -> "first".equals(request.headers().get("token")));
    assertThat(calls).hasValue(2);
  }
}
