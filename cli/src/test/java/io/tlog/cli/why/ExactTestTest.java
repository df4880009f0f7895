package io.tlog.cli.why;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ExactTestTest {
  /** The oracle tries every way to choose the selected requests. */
  @Test
  void agreesWithCountingEveryChoice() {
    SplittableRandom random = new SplittableRandom(5);
    for (int round = 0; round < 60; round++) {
      int first = 2 + random.nextInt(6);
      int size = first + 2 + random.nextInt(6);
      int firstRows = (1 << first) - 1;
      int selected = random.nextInt(1 << size);
      int having = random.nextInt(1 << size);
      int[] choices =
          IntStream.range(0, 1 << size)
              .filter(
                  choice ->
                      Integer.bitCount(choice) == Integer.bitCount(selected)
                          && Integer.bitCount(choice & firstRows)
                              == Integer.bitCount(selected & firstRows))
              .toArray();
      long asExtreme =
          IntStream.of(choices)
              .filter(
                  choice ->
                      Integer.bitCount(choice & having) >= Integer.bitCount(selected & having))
              .count();
      List<ExactTest.Stratum> strata =
          IntStream.of(firstRows, (1 << size) - 1 - firstRows)
              .mapToObj(
                  rows ->
                      new ExactTest.Stratum(
                          Integer.bitCount(rows),
                          Integer.bitCount(rows & selected),
                          Integer.bitCount(rows & having),
                          Integer.bitCount(rows & selected & having)))
              .toList();
      assertThat(new ExactTest(strata).probability())
          .isCloseTo((double) asExtreme / choices.length, within(1e-12));
    }
  }

  @Test
  void staysExactFarInTheTail() {
    // All 5 of 10,000 that have the trait are among 100 selected.
    double expected =
        IntStream.range(0, 5)
            .mapToDouble(i -> (100.0 - i) / (10_000 - i))
            .reduce(1, (a, b) -> a * b);
    assertThat(new ExactTest(List.of(new ExactTest.Stratum(10_000, 100, 5, 5))).probability())
        .isCloseTo(expected, withinPercentage(1e-6));
  }
}
