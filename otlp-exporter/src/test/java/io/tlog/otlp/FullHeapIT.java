package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Level;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.FullHeap;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The application takes the whole heap for a moment, and export goes on afterwards. */
@ParameterizedClass
@EnumSource(Protocol.class)
class FullHeapIT {
  private static final int BACKLOG = 10_000;
  private static final int AFTERWARDS = 100;

  private final Protocol protocol;

  FullHeapIT(Protocol protocol) {
    this.protocol = protocol;
  }

  static final class FillsTheHeap {
    private static int loggedMeanwhile;

    public static void main(String[] arguments) {
      Duration time = Duration.ofMillis(Long.parseLong(arguments[1]));
      RootLogger log = Tlog.builder().output(arguments[0]).build();
      log.run("first", span -> span.info("first"));
      Books.settled(log);

      if (Boolean.parseBoolean(arguments[2])) {
        String ballast = "x".repeat(200);
        for (int i = 0; i < BACKLOG / 2; i++) {
          log.start("backlog", "i", i, "ballast", ballast).close();
          log.info("backlog", "i", i, "ballast", ballast);
        }
        FullHeap.hold(time, () -> log.at(Level.INFO).put("i", loggedMeanwhile++).log("meanwhile"));
      } else {
        FullHeap.hold(time, () -> {});
      }
      // A call that finds no memory counts its event as dropped, which is not a silent loss.
      long dropped = log.counters().get("dropped");

      for (int i = 0; i < AFTERWARDS / 2; i++) {
        log.start("afterwards", "i", i).close();
        log.info("afterwards", "i", i);
      }
      assertThat(Books.settled(log))
          .containsEntry("dropped", dropped)
          .containsEntry("otlp.queued", 0L)
          .containsEntry("otlp.dropped", 0L)
          .containsEntry("otlp.rejected", 0L);
      System.out.println(loggedMeanwhile - dropped);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {500, 3000})
  void idleExporterSendsWhatComesAfterwards(int millis) throws Exception {
    try (Backend backend = new Backend(protocol)) {
      run(backend, millis, false);
      assertThat(arrived(backend, "afterwards")).isEqualTo(AFTERWARDS);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {500, 3000})
  void busyExporterLosesNothing(int millis) throws Exception {
    try (Backend backend = new Backend(protocol)) {
      // Slow answers make the backlog last, so that they come in while the heap is full.
      backend.answer(
          request -> {
            LockSupport.parkNanos(400_000_000);
            return Reply.OK;
          });
      long keptMeanwhile = Long.parseLong(run(backend, millis, true).out().strip());
      assertThat(arrived(backend, "backlog")).isEqualTo(BACKLOG);
      assertThat(arrived(backend, "meanwhile")).isEqualTo(keptMeanwhile);
      assertThat(arrived(backend, "afterwards")).isEqualTo(AFTERWARDS);
    }
  }

  private static Child run(Backend backend, int millis, boolean busy) throws Exception {
    return Child.of(FillsTheHeap.class, backend.destination(), millis, busy).jvm("-Xmx48m").run();
  }

  /** Counts each event once, because a request whose answer was lost is sent again. */
  private static long arrived(Backend backend, String name) {
    return Stream.concat(
            backend.spans().stream().filter(span -> span.getName().equals(name)),
            backend.logs().stream().filter(log -> log.getBody().getStringValue().equals(name)))
        .distinct()
        .count();
  }
}
