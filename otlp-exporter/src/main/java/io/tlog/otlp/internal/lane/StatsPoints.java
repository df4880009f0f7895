package io.tlog.otlp.internal.lane;

import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import java.util.Map;
import java.util.function.Consumer;

/** The sink's counters as metric points. */
final class StatsPoints {
  private StatsPoints() {}

  static void write(Map<String, Long> counters, long since, byte[] labels, Consumer<Bytes> points) {
    long now = EventClock.SYSTEM.now();
    CborWriter out = new CborWriter();
    counters.forEach(
        (name, value) -> {
          out.reset(labels.length);
          out.begin(EventView.METRIC);
          out.integer(Key.TIME, now);
          out.key(Key.MESSAGE).text("tlog." + name);
          out.key(Key.DESCRIPTOR).beginMap();
          out.text("type").text("sum");
          out.text("temporality").text("cumulative");
          out.text("monotonic").bool(!name.equals("otlp.queued"));
          out.end();
          out.key(Key.VALUE).integer(value);
          out.key(Key.POINT).head(Cbor.MAP, 1);
          out.text("start").tag(Tag.TIME).integer(since);
          out.endEvent(labels);
          points.accept(out);
        });
  }
}
