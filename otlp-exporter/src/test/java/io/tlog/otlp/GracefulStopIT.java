package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What the application's own shutdown hooks record. */
@ParameterizedClass
@EnumSource(Protocol.class)
class GracefulStopIT {
  private final Protocol protocol;

  GracefulStopIT(Protocol protocol) {
    this.protocol = protocol;
  }

  static final class LogsInHooks {
    public static void main(String[] arguments) {
      Logger log = Tlog.logger();
      // Several, because the JVM runs some before tlog's own hook and some after it.
      for (int hook = 0; hook < 10; hook++) {
        long pause = hook * 30_000_000L;
        Runtime.getRuntime()
            .addShutdownHook(
                new Thread(
                    () -> {
                      LockSupport.parkNanos(pause);
                      IntStream.range(0, 100).forEach(i -> log.info("stopping"));
                    }));
      }
    }
  }

  @Test
  void hooksDoNotWaitForRoundTripsAndLoseNothing() throws Exception {
    try (Backend backend =
        new Backend(protocol)
            .answer(
                request -> {
                  LockSupport.parkNanos(50_000_000);
                  return Reply.OK;
                })) {
      assertThat(Child.of(LogsInHooks.class).env("TLOG_OUTPUT", backend.destination()).run().err())
          .isEmpty();
      assertThat(backend.logs()).hasSize(1000);
      assertThat(backend.requests("logs")).hasSizeLessThan(10);
    }
  }

  static final class DrainsRequests {
    public static void main(String[] arguments) throws InterruptedException {
      CountDownLatch stopping = new CountDownLatch(1);
      CompletableFuture<Void> drained = new CompletableFuture<>();
      Runtime.getRuntime()
          .addShutdownHook(
              new Thread(
                  () -> {
                    stopping.countDown();
                    drained.join();
                  }));
      try (Span span = Tlog.start("request")) {
        System.out.println("serving");
        stopping.await();
        Thread.sleep(2000); // The request takes this long.
        span.set("status", 200);
      }
      drained.complete(null);
    }
  }

  @Test
  void spanThatFinishesDuringTheStopArrivesOnceAndWhole() throws Exception {
    try (Backend backend = new Backend(protocol);
        Child child =
            Child.of(DrainsRequests.class).env("TLOG_OUTPUT", backend.destination()).start()) {
      child.awaitOutput("serving");
      child.terminate();
      assertThat(child.err()).isEmpty();
      assertThat(backend.spans())
          .singleElement()
          .satisfies(
              span -> assertThat(Otlp.toMap(span.getAttributesList())).containsOnlyKeys("status"));
    }
  }

  @Test
  void finishOfASpanThatWentUnfinishedIsNotSentAgain() throws IOException {
    try (Backend backend = new Backend(protocol);
        RootLogger log =
            Tlog.builder().output(backend.destination() + "&queue=1MB&block=20s").build()) {
      IntStream.range(0, 1000)
          .mapToObj(i -> log.start("span", "ballast", "x".repeat(1000)).detach())
          .toList()
          .forEach(Span::close);
      assertThat(Books.settled(log).get("otlp.finishes_lost")).isPositive();
      assertThat(backend.spans())
          .extracting(span -> span.getSpanId())
          .hasSize(1000)
          .doesNotHaveDuplicates();
    }
  }
}
