package io.tlog.otlp.internal.send;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetryAfterTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "31 | 31",
        "Fri, 06 Nov 2026 08:00:30 GMT | 31",
        "Friday, 06-Nov-26 08:00:30 GMT | 31",
        "Fri Nov  6 08:00:30 2026 | 31",
        "soon | 0"
      })
  void readsEachForm(String header, long seconds) {
    assertThat(RetryAfter.seconds(header, Instant.parse("2026-11-06T08:00:00Z")))
        .isEqualTo(seconds);
  }
}
