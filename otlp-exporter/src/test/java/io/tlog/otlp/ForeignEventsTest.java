package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.tlog.Sink;
import io.tlog.internal.seam.StandaloneSinks;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.testing.Backend;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Events that no logger of ours would write, as a shipped file may have them. */
class ForeignEventsTest {
  @Test
  void unsampledSpanIsLeftOutWhereverItsFlagsAre() throws IOException {
    try (Backend backend = new Backend(Protocol.GRPC)) {
      Sink sink = StandaloneSinks.open(backend.destination());
      for (int flags : List.of(0, 1)) {
        for (char kind : List.of(EventView.START, EventView.FINISH)) {
          EventWriter event = new EventWriter();
          event.begin(kind);
          event.ids(1, 1, flags + 1);
          event.key(Key.MESSAGE).text("flags " + flags);
          event.integer(Key.FLAGS, flags);
          event.end();
          sink.write(event.array(), 0, event.size());
        }
      }
      sink.close();
      assertThat(backend.spans()).extracting(span -> span.getName()).containsExactly("flags 1");
      assertThat(sink.counters())
          .contains(entry("otlp.emitted", 2L), entry("otlp.sampled_out", 1L));
    }
  }

  @Test
  void keysAreComparedAsTextAndALabelsIsNeverEmpty() throws IOException {
    try (Backend backend = new Backend(Protocol.GRPC)) {
      try (Sink sink = OtlpSink.builder(Map.of()).endpoint(backend.url()).build()) {
        // {"m": {1: 1, -18: 2, "1": 3}, "": label 4}
        byte[] event = HexFormat.of().parseHex("bf616da30101310261310360ca04ff");
        sink.write(event, 0, event.length);
      }
      assertThat(Otlp.toMap(backend.logs().get(0).getAttributesList()))
          .containsEntry("m", Map.of("1", 3L, "-18", 2L));
      assertThat(Otlp.toMap(backend.resourceLogs().get(0).getResource().getAttributesList()))
          .containsEntry("!BADKEY()", 4L);
    }
  }
}
