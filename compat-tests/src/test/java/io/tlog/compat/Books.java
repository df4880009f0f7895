package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.stream.Stream;

/** Checks of the exporter's counters. */
final class Books {
  private Books() {}

  /** Fails unless they add up with nothing queued. */
  static Map<String, Long> settled(Map<String, Long> counters) {
    assertThat(counters).containsEntry("otlp.queued", 0L);
    assertThat(
            Stream.of("delivered", "aggregated", "rejected", "sampled_out", "dropped")
                .mapToLong(name -> counters.get("otlp." + name))
                .sum())
        .as("%s", counters)
        .isEqualTo(counters.get("otlp.emitted"));
    return counters;
  }
}
