package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tlog.testing.StandardError;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SinksTest {
  private final Recorded events = new Recorded();

  @Test
  void sinkThatThrowsCostsOthersNothing() {
    try (StandardError err = new StandardError();
        RootLogger log =
            Tlog.builder()
                .sink(
                    (event, offset, length) -> {
                      throw new AssertionError("broken");
                    })
                .sink(events)
                .build()) {
      log.info("a");
      log.info("b");
      assertThat(events.messages()).containsExactly("a", "b");
      assertThat(log.counters()).containsEntry("dropped", 2L);
      assertThat(err.notices()).singleElement().asString().contains("broken");
    }
  }

  @Test
  @Timeout(30)
  void slowSinksThatLogUnderTheirLocksDoNotDeadlock() {
    AtomicReference<Logger> log = new AtomicReference<>();
    class Chatty implements Sink {
      @Override
      public synchronized void write(byte[] event, int offset, int length) {
        LockSupport.parkNanos(50_000);
        log.get().info("from a sink");
      }
    }
    log.set(Tlog.builder().sink(new Chatty()).sink(new Chatty()).sink(events).build());
    IntStream.range(0, 200).parallel().forEach(i -> log.get().info("event"));
    assertThat(events.messages()).filteredOn("event"::equals).hasSize(200);
    assertThat(events.messages()).filteredOn("from a sink"::equals).hasSize(800);
  }

  @Test
  void eachDestinationHasItsFilter(@TempDir Path folder) throws IOException {
    try (RootLogger log =
        Tlog.builder()
            .output(folder + "/a.tlog?level=warn&only=logs," + folder + "/b.tlog?tags=audit")
            .build()) {
      log.tags("audit").info("audited");
      log.warn("warned");
      log.start("span").detach();
    }
    assertThat(EventReader.readAll(folder.resolve("a.tlog")))
        .extracting(Event::message)
        .containsExactly("warned");
    assertThat(EventReader.readAll(folder.resolve("b.tlog")))
        .extracting(Event::message)
        .containsExactly("audited", "span");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "stdrr | is not stderr",
        "otlp | tlog-otlp-exporter",
        "a.txt | a path ends in",
        "stderr?colour=on | colour is unknown",
        "a.tlog?rotate=soon | option rotate",
        "a.tlog?keep=3 | needs the option rotate",
        "a.tlog?buffer=1TB | not between"
      })
  void mistakesAreNamed(String destination, String message) {
    assertThatThrownBy(() -> Tlog.builder().output(destination).build())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }
}
