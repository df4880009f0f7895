package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** A graceful stop that takes longer than the exporter would ever wait for a backend. */
class LongStopIT {
  static final class StopsSlowly {
    public static void main(String[] arguments) throws InterruptedException {
      RootLogger log = Tlog.builder().output(arguments[0]).build();
      Span request = log.start("request").detach();
      Runtime.getRuntime().addShutdownHook(new Thread(() -> drain(log, request)));
      System.out.println("running");
      new CountDownLatch(1).await();
    }

    /** It never flushes, as an application's hook would not. */
    private static void drain(RootLogger log, Span request) {
      log.info("stopping");
      try {
        Thread.sleep(40_000);
      } catch (InterruptedException e) {
        throw new AssertionError(e);
      }
      log.info("late");
      request.finish("status", 200);
      await().atMost(Duration.ofSeconds(30)).until(() -> log.counters().get("otlp.queued") == 0);
      assertThat(Books.settled(log)).containsEntry("otlp.delivered", 3L);
      System.out.println("the counters add up");
      // Nothing in the application waits for this one.
      log.info("last");
    }
  }

  /** Both protocols at once, because nearly all of the time is waiting. */
  @Test
  void whatIsRecordedFortySecondsIntoItArrives() throws Exception {
    try (Backend grpc = slowBackend(Protocol.GRPC);
        Backend http = slowBackend(Protocol.HTTP);
        Child overGrpc = Child.of(StopsSlowly.class, grpc.destination()).start();
        Child overHttp = Child.of(StopsSlowly.class, http.destination()).start()) {
      for (Child child : List.of(overGrpc, overHttp)) {
        child.awaitOutput("running");
        child.process().destroy();
      }
      assertAllArrived(overGrpc, grpc);
      assertAllArrived(overHttp, http);
    }
  }

  private static Backend slowBackend(Protocol protocol) throws IOException {
    return new Backend(protocol)
        .answer(
            request -> {
              LockSupport.parkNanos(50_000_000);
              return Reply.OK;
            });
  }

  private static void assertAllArrived(Child child, Backend backend) throws InterruptedException {
    child.exitStatus();
    assertThat(backend.logs())
        .as("%s", child)
        .extracting(log -> log.getBody().getStringValue())
        .containsExactlyInAnyOrder("stopping", "late", "last");
    assertThat(backend.spans()).as("%s", child).hasSize(1);
    assertThat(Otlp.toMap(Otlp.named(backend.spans(), "request").getAttributesList()))
        .containsEntry("status", 200L)
        .doesNotContainKey("tlog.unfinished");
    assertThat(child.out()).as("%s", child).contains("the counters add up");
    assertThat(child.err()).doesNotContain("tlog: ");
  }
}
