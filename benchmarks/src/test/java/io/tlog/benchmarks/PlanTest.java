package io.tlog.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.tlog.benchmarks.Plan.Part;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jmh.annotations.Benchmark;

class PlanTest {
  @Test
  void defaultIsEveryRowAndAllButBootAndTheLargeFiles() {
    assertThat(Plan.parse())
        .isEqualTo(
            new Plan(
                List.of(
                    Part.SERVICES,
                    Part.CALLS,
                    Part.FILES,
                    Part.HOLD,
                    Part.QUERIES,
                    Part.COLLECTOR,
                    Part.COMPRESSION,
                    Part.STARTUP),
                List.of(ServicePath.values()),
                CallRow.ALL,
                CallsTable.TURNS,
                Optional.empty()));
  }

  @Test
  void bootHasFewerTurnsUnlessTheyAreGiven() {
    assertThat(Plan.parse("boot").turns()).isEqualTo(BootTable.TURNS);
    assertThat(Plan.parse("boot", "--turns", "5").turns()).isEqualTo(5);
  }

  @Test
  void rowsAndTurnsFollowCalls() {
    Plan plan =
        Plan.parse("services", "json", "calls", "json", "--turns", "2", "spool", "large-files");
    assertThat(plan.paths()).containsExactly(ServicePath.JSON);
    assertThat(plan.parts()).containsExactly(Part.SERVICES, Part.CALLS, Part.LARGE_FILES);
    assertThat(plan.rows()).extracting(CallRow::name).containsExactly("json", "spool");
    assertThat(plan.turns()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "calls jsno",
        "files json",
        "calls --turns",
        "calls --turns 0",
        "services --against nowhere"
      })
  void mistakeListsTheRows(String line) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Plan.parse(line.split(" ", -1)))
        .withMessageContainingAll("typed", "span-otlp");
  }

  @Test
  void rowsNameEveryBenchmarkAndNoOther() {
    assertThat(CallRow.ALL.stream().flatMap(CallRow::cases).map(CallRow.Case::benchmark).distinct())
        .containsExactlyInAnyOrderElementsOf(
            Stream.of(CallRow.Suite.values())
                .flatMap(suite -> Stream.of(suite.methods.getMethods()))
                .filter(method -> method.isAnnotationPresent(Benchmark.class))
                .map(method -> method.getDeclaringClass().getName() + "." + method.getName())
                .distinct()
                .toList());
    assertThat(CallRow.ALL).extracting(CallRow::name).doesNotHaveDuplicates();
  }
}
