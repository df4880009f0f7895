package io.tlog.otlp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.EventReader;
import io.tlog.Level;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Tests whose point is their size, which makes them too slow for every build. */
class VolumeIT {
  @ParameterizedTest
  @EnumSource(Protocol.class)
  void burstOf100000Arrives(Protocol protocol) throws IOException {
    try (Backend backend = new Backend(protocol);
        RootLogger log = Tlog.builder().output(backend.destination()).build()) {
      for (int i = 0; i < 100_000; i++) {
        log.start("span", "i", i, "ballast", "").close();
      }
      assertThat(Books.settled(log)).containsEntry("otlp.delivered", 100_000L);
      assertThat(backend.spans().stream().map(span -> span.getSpanId()).distinct().count())
          .isEqualTo(100_000);
    }
  }

  @Test
  void spoolCutAtAnyOffsetReplaysItsWholeEvents(@TempDir Path folder) throws IOException {
    try (StandardError err = new StandardError();
        Backend backend = new Backend(Protocol.GRPC)) {
      Path segment = Spools.leftOver(folder);
      byte[] whole = Files.readAllBytes(segment);
      String text = new String(whole, ISO_8859_1);
      for (int cut = 1; cut <= text.indexOf("three") + 12; cut++) {
        String kept = text.substring(0, cut);
        int notices = err.notices().size();
        assertThat(Spools.replay(backend, folder, segment, Arrays.copyOf(whole, cut)))
            .as("cut at %d", cut)
            .isEqualTo(
                Stream.of("one", "two", "three")
                    .filter(word -> kept.contains(word + (char) 0xFF))
                    .toList());
        assertThat(err.notices())
            .hasSize(notices + 1)
            .last()
            .asString()
            .contains("the spool is damaged");
      }
    }
  }

  static final class Chatty {
    public static void main(String[] arguments) {
      Tlog.run(
          "span",
          span -> {
            for (int i = 0; i < 10_000_000; i++) {
              span.at(Level.INFO).log("m");
            }
          });
    }
  }

  @Test
  void tenMillionEventsInOneSpanFitASmallHeap(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("a.tlog.ez");
    try (Backend backend = new Backend(Protocol.GRPC)) {
      backend.tracesOnly();
      Child.java("-Xmx64m", "-cp", System.getProperty("java.class.path"), Chatty.class.getName())
          .env("TLOG_OUTPUT", file + "?buffer=64KB," + backend.destination())
          .run();
      long count = 0;
      try (EventReader events = EventReader.open(file)) {
        while (events.next() != null) {
          count++;
        }
      }
      assertThat(count).isEqualTo(10_000_002);
      assertThat(backend.spans())
          .singleElement()
          .satisfies(
              span -> {
                assertThat(span.getEventsCount()).isEqualTo(128);
                assertThat(span.getDroppedEventsCount()).isGreaterThan(100_000);
              });
    }
  }
}
