package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;

/** Checks of the sink's counters. */
final class Books {
  private Books() {}

  /** The counters, once nothing is queued and they are seen to add up. */
  static Map<String, Long> settled(RootLogger log) {
    assertThat(log.flush(Duration.ofSeconds(60))).isTrue();
    return balanced(log.counters());
  }

  static Map<String, Long> balanced(Map<String, Long> counters) {
    assertThat(
            Stream.of("delivered", "aggregated", "rejected", "sampled_out", "dropped")
                .mapToLong(name -> counters.get("otlp." + name))
                .sum())
        .as("%s", counters)
        .isEqualTo(counters.get("otlp.emitted"));
    return counters;
  }
}
