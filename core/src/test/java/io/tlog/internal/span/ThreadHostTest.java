package io.tlog.internal.span;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.internal.wire.CborWriter;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ThreadHostTest {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void spanThatWasNeverClosedIsDroppedOnlyAfterAFinishBelowItFailed(boolean failed) {
    Host.Ids ids =
        new io.tlog.internal.pipeline.Pipeline(new io.tlog.internal.pipeline.Settings.Draft(), null)
            .settings()
            .ids;
    List<OpenSpan> spans =
        Stream.generate(() -> ThreadHost.INSTANCE.start(ids, null, new CborWriter()))
            .limit(3)
            .toList();
    try {
      spans.get(1).markSpanLeft();
      if (!failed) {
        spans.get(1).leave();
      }
      spans.get(0).leave();
      assertThat(ThreadHost.INSTANCE.current()).isEqualTo(failed ? null : spans.get(2));
    } finally {
      spans.get(2).leave();
    }
  }
}
