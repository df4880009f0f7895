package io.tlog.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class PairedRatioTest {
  @Test
  void driftThatStrikesBothSidesCancelsOut() {
    PairedRatio ratio =
        PairedRatio.of(
            List.of(new double[] {30, 300, 60}, new double[] {9, 90, 3}),
            List.of(new double[] {10, 100, 20}, new double[] {3, 30, 1}));
    assertThat(ratio).hasToString("3.00× (3.00–3.00)");
  }

  @Test
  void intervalCoversTheDifferenceBetweenTurnsHoweverManyRoundsAgree() {
    List<double[]> ones = Collections.nCopies(3, rounds(1));
    PairedRatio ratio = PairedRatio.of(List.of(rounds(2), rounds(3), rounds(4)), ones);
    assertThat(ratio).hasToString("3.00× (2.00–4.00)");
  }

  private static double[] rounds(double each) {
    return DoubleStream.generate(() -> each).limit(100).toArray();
  }
}
