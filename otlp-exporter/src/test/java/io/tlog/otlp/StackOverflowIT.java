package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.StackEdge;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StackOverflowIT {
  static final class RecordsAtTheEdge {
    public static void main(String[] arguments) {
      try (RootLogger log = Tlog.builder().output(arguments[0]).build()) {
        StackEdge.onSmallStack(
            () -> {
              int returned = new StackEdge(() -> log.info("edge", "n", 1)).sweep(7).returned();
              System.out.println(returned - log.counters().get("dropped"));
              new StackEdge(() -> log.start("edge").close()).sweep(7);
              log.run("same thread", span -> {});
            });
        log.run("other thread", span -> {});
        log.flush();
        System.out.println(log.counters().get("dropped"));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"-Xmixed, ''", "-XX:TieredStopAtLevel=0, &spoolsize=16MB&spool="})
  void overflowAtAnyDepthLeavesTheQueueAndItsCountersRight(
      String mode, String spool, @TempDir Path folder) throws Exception {
    try (Backend backend = new Backend(Protocol.HTTP)) {
      Child child =
          Child.java(
                  mode,
                  "-cp",
                  System.getProperty("java.class.path"),
                  RecordsAtTheEdge.class.getName(),
                  backend.destination() + (spool.isEmpty() ? "" : spool + folder))
              .run();
      List<Integer> counts = child.out().lines().map(Integer::valueOf).toList();
      assertThat(backend.logs()).hasSize(counts.get(0));
      assertThat(counts.get(1)).as("dropped").isPositive();
      assertThat(Otlp.named(backend.spans(), "same thread").getParentSpanId()).isEmpty();
      assertThat(Otlp.named(backend.spans(), "other thread").getAttributesList()).isEmpty();
      assertThat(child.err())
          .as("events left in the counters")
          .doesNotContain("were not delivered");
    }
  }
}
