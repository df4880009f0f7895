package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code Tlog.configure} replaces an {@code otlp} destination while it has work under way. */
@ParameterizedClass
@EnumSource(Protocol.class)
class HandoverTest {
  private final Protocol protocol;
  private Backend backend;
  private Backend other;
  @TempDir Path folder;

  HandoverTest(Protocol protocol) {
    this.protocol = protocol;
  }

  @BeforeEach
  void start() throws IOException {
    backend = new Backend(protocol);
    other = new Backend(protocol == Protocol.GRPC ? Protocol.HTTP : Protocol.GRPC);
  }

  @AfterEach
  void stop() {
    Tlog.configure("stderr");
    backend.close();
    other.close();
  }

  private static Map<String, Long> settled() {
    assertThat(Tlog.flush()).isTrue();
    return Books.balanced(Tlog.counters());
  }

  @ParameterizedTest
  @ValueSource(strings = {"&compression=gzip", "&keep=errors", "&queue=2MB&spool="})
  void spanThatIsOpenAcrossAChangeArrivesOnceAndWhole(String option) {
    Tlog.configure(backend.destination());
    try (Span span = Tlog.start("across", "early", 1)) {
      Tlog.flush();
      Tlog.configure(backend.destination() + option + (option.endsWith("=") ? folder : ""));
      span.set("late", 2);
    }
    assertThat(settled()).containsEntry("otlp.delivered", 1L);
    Tlog.configure("discard");
    assertThat(backend.spans())
        .singleElement()
        .satisfies(
            span ->
                assertThat(Otlp.toMap(span.getAttributesList())).containsOnlyKeys("early", "late"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void correctedEndpointGetsWhatWaitedForTheWrongOne(boolean spooled) {
    String spool = spooled ? "&spool=" + folder : "";
    Tlog.configure(other.answer(request -> Reply.UNAVAILABLE).destination() + spool);
    IntStream.range(0, 100).forEach(i -> Tlog.run("span", span -> span.info("m")));
    assertThat(Tlog.flush(Duration.ofMillis(300))).isFalse();
    Tlog.configure(backend.destination() + spool);
    assertThat(settled()).containsEntry("otlp.delivered", 200L);
    assertThat(List.of(backend.spans(), backend.logs())).allMatch(got -> got.size() == 100);
  }

  @Test
  void newSpoolIsSentWithoutEndingTheSpansThatAreOpen() {
    try (RootLogger earlier =
        Tlog.builder()
            .output(other.answer(request -> Reply.UNSUPPORTED).destination() + "&spool=" + folder)
            .build()) {
      earlier.start("left over").close();
    }
    Tlog.configure(backend.destination());
    try (Span span = Tlog.start("open")) {
      Tlog.configure(backend.destination() + "&spool=" + folder);
      assertThat(Tlog.flush()).isTrue();
    }
    settled();
    assertThat(backend.spans())
        .extracting(span -> span.getName(), span -> span.getAttributesCount())
        .containsExactly(tuple("left over", 0), tuple("open", 0));
  }

  @Test
  void eachOfTwoBackendsKeepsItsOwnEvents() {
    Tlog.configure(backend.destination() + "&only=spans," + other.destination() + "&only=logs");
    Span span = Tlog.start("span");
    span.info("m");
    Tlog.configure(
        other.destination()
            + "&only=logs&timeout=9s,"
            + backend.destination()
            + "&only=spans&timeout=9s");
    span.close();
    settled();
    assertThat(List.of(backend.spans(), backend.logs(), other.spans(), other.logs()))
        .extracting(List::size)
        .containsExactly(1, 0, 0, 1);
  }
}
