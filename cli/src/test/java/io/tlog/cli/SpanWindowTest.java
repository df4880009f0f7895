package io.tlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import io.tlog.Sink;
import io.tlog.Tlog;
import io.tlog.cli.input.Progress;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SpanWindowTest {
  private final List<String> sent = new ArrayList<>();
  private long now;
  private long nanosPerWrite;
  private long read;
  private final SpanWindow window = new SpanWindow(this::export, 64 << 10, () -> now);
  private final SdkTraffic sdk = new SdkTraffic(this::add);

  private void export(byte[] bytes, int offset, int length) {
    EventView event = new EventView().parse(bytes, offset);
    sent.add(event.kind() == EventView.FINISH ? "finish" : event.text(Key.MESSAGE));
    now += nanosPerWrite;
  }

  private void add(byte[] event, int offset, int length) throws IOException {
    window.add(new EventView().parse(event, offset), new Progress.Position("file", ++read));
  }

  private void pass(int seconds) throws IOException {
    now += Duration.ofSeconds(seconds).toNanos();
    window.releaseDue();
  }

  @Test
  void putsEarlyAndLateLogsInsideTheirSpan() throws IOException {
    sdk.log(1, "early").span(1).span(2).log(2, "late 2").log(1, "late 1");
    window.releaseAll();
    assertThat(sent)
        .containsExactly("span 1", "early", "late 1", "finish", "span 2", "late 2", "finish");
    assertThat(window.leftOut()).isZero();
    assertThat(window.positions()).isEmpty();
  }

  @Test
  void spanWaitsTenSecondsForItsLogs() throws IOException {
    sdk.span(1);
    pass(9);
    sdk.log(1, "in time");
    assertThat(sent).isEmpty();
    pass(1);
    sdk.log(1, "too late");
    pass(60);
    assertThat(sent).containsExactly("span 1", "in time", "finish");
    assertThat(window.leftOut()).isEqualTo(1);
  }

  @Test
  void logWaitsAMinuteForItsSpan() throws IOException {
    sdk.log(1, "in a long span").log(2, "in no span").span(3);
    pass(59);
    sdk.span(1);
    assertThat(sent).containsExactly("span 1", "in a long span");
    pass(10);
    assertThat(sent).containsExactly("span 1", "in a long span", "span 3", "finish", "finish");
    assertThat(window.leftOut()).isEqualTo(1);
  }

  @Test
  void slowBackendDoesNotUseUpTheWait() throws IOException {
    sdk.span(1);
    pass(5);
    sdk.span(2);
    nanosPerWrite = Duration.ofMinutes(5).toNanos();
    pass(5);
    sdk.log(2, "late");
    window.releaseAll();
    assertThat(sent).containsExactly("span 1", "finish", "span 2", "late", "finish");
  }

  @Test
  void fullWindowReleasesItsOldestEvents() throws IOException {
    for (int i = 1; i <= 1000; i++) {
      sdk.span(i).log(i, "late");
      assertThat(window.positions()).hasSizeLessThan(256);
    }
    window.releaseAll();
    assertThat(sent).hasSize(3000);
    assertThat(window.leftOut()).isZero();
  }

  @Test
  void spanThatWasStoredTwiceGetsEachLogOnce() throws IOException {
    sdk.log(1, "early").span(1).span(1).log(1, "late");
    window.releaseAll();
    assertThat(sent).containsExactly("span 1", "early", "late", "finish", "span 1", "finish");
  }

  @Test
  void tlogsOwnSpansDoNotWait() {
    Sink sink = this::add;
    try (RootLogger log = Tlog.builder().sink(sink).build()) {
      log.run("own", span -> span.info("inside"));
    }
    assertThat(sent).containsExactly("own", "inside", "finish");
  }

  @Test
  void logOfASpanThatAnEarlierRunStartedDoesNotWait() throws IOException {
    new SdkTraffic(
            (event, offset, length) -> {
              if (EventView.kindOf(event, offset) == EventView.START) {
                window.recall(new EventView().parse(event, offset));
              }
            })
        .span(1);
    sdk.log(1, "after the restart");
    assertThat(sent).containsExactly("after the restart");
  }

  @Test
  void startThatLeftOutOfTurnIsNotYetTaken() throws IOException {
    sdk.log(1, "early").log(2, "waiting").span(1);
    assertThat(sent).containsExactly("span 1", "early");
    assertThat(window.positions())
        .extracting(Progress.Position::number)
        .containsExactly(2L, 3L, 4L);
  }
}
