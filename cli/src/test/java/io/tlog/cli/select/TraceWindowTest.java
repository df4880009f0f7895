package io.tlog.cli.select;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TraceWindowTest {
  @Test
  void followedTraceComesWholeOnceItFailsAndGoesOnAtOnce() {
    List<String> selected = new ArrayList<>();
    Selection selection = new Selection();
    selection.failed = true;
    EventConsumer filter =
        selection.liveFilter(event -> selected.add(event.kind() + event.text(Key.MESSAGE)));
    try (RootLogger log =
        Tlog.builder()
            .sink((event, offset, length) -> filter.accept(new EventView().parse(event, offset)))
            .build()) {
      log.run("well", span -> span.error("handled"));
      try (Span span = log.start("request")) {
        span.info("before");
        Span child = span.spawn("child");
        assertThat(selected).isEmpty();
        child.fail("no").close();
        span.info("after");
        assertThat(selected).containsExactly("srequest", "lbefore", "schild", "f", "lafter");
      }
    }
  }
}
