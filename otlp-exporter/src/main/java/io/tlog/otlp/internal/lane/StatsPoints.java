package io.tlog.otlp.internal.lane;

import io.tlog.internal.encode.Encoder;
import io.tlog.internal.encode.Pairs;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.metric.PointWriter;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The sink's counters as metric points. */
final class StatsPoints {
  private StatsPoints() {}

  static void write(
      Map<String, Long> counters, long since, byte[] labels, Consumer<EventView> points) {
    long now = EventClock.SYSTEM.now();
    Encoder encoder = new Encoder();
    int cumulative = PointWriter.TEMPORALITIES.indexOf("cumulative");
    counters.forEach(
        (name, value) -> {
          encoder.reset(Hiding.NONE, 0);
          var metric =
              new PointWriter.Descriptor(
                  "tlog." + name,
                  "sum",
                  "",
                  "",
                  cumulative,
                  !name.equals("otlp.queued"),
                  Pairs.NONE);
          new PointWriter(encoder, metric, since, now, value).end(0, List.of());
          encoder.out.addFields(labels);
          points.accept(encoder.out.endEvent(EncodedPairs.NONE));
        });
  }
}
