package io.tlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Metric;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** The command's half of the cases that the page has to answer in the same way. */
class SharedCasesIT {
  private static final String CASES = "src/test/resources/cases/";

  private static Cli.Result run(String conditions, String... command) {
    return Cli.run(
        Stream.of(
                Stream.of(command),
                Stream.of(CASES + "where-events.jsonl"),
                Stream.of(conditions.split(" ; ", -1)).map(each -> "--where=" + each))
            .flatMap(words -> words)
            .toArray());
  }

  private static List<String> words(String cell) {
    return cell.equals("-") ? List.of() : List.of(cell.split(" ", -1));
  }

  @ParameterizedTest
  @CsvFileSource(files = CASES + "where-cases.txt", delimiter = '|', quoteCharacter = '`')
  void whereSelects(String conditions, String logs, String traces) {
    Cli.Result cat = run(conditions, "cat", "--only=logs", "--format=json");
    if (logs.equals("mistake")) {
      assertThat(cat.status()).isEqualTo(2);
      return;
    }
    assertThat(Cli.messages(cat.ok())).isEqualTo(words(logs));
    assertThat(run(conditions, "trace").ok().lines().skip(1).map(line -> line.substring(0, 2)))
        .containsExactlyInAnyOrderElementsOf(words(traces));
  }

  /** Returns that column of the metric table. */
  private static List<String> column(String heading, String metric, String... options) {
    List<List<String>> table =
        Cli.run(
                Stream.concat(
                        Stream.of(
                            "stats",
                            CASES + "metric-events.jsonl",
                            CASES + "metric-instances.jsonl",
                            "--where=message=" + metric),
                        Stream.of(options))
                    .toArray())
            .ok()
            .lines()
            .map(line -> List.of(line.split(" {2,}", -1)))
            .toList();
    int column = table.get(0).indexOf(heading.toUpperCase(Locale.ROOT));
    return table.stream().skip(1).map(row -> row.get(column)).toList();
  }

  @ParameterizedTest
  @CsvFileSource(files = CASES + "metric-cases.txt", delimiter = '|')
  void statsGives(String metric, int from, int to, String figure, String values) {
    assertThat(
            column(
                figure,
                metric,
                "--since=2026-03-01T09:0" + from + ":00Z",
                "--until=2026-03-01T09:0" + to + ":00Z"))
        .containsExactlyInAnyOrder(values.split(" ", -1));
  }

  @Test
  void extremeFromBeforeTheTimeRangeIsNotShown() {
    assertThat(column("max", "wait", "--since=2026-03-01T09:02:00Z")).containsExactly("5000");
    assertThat(column("max", "wait", "--since=2026-03-01T09:04:00Z")).containsExactly("-");
  }

  @Test
  void instanceIsNamedByTheLabelsThatSetItApart() {
    assertThat(column("instance", "jobs")).containsExactly("_hostname=one", "_hostname=two");
  }

  @Test
  void groupAddsUpCountersButNeverLevelsOrUnits() {
    assertThat(column("total", "jobs", "--by=service")).containsExactly("31");
    assertThat(column("last", "queue", "--by=service")).containsExactly("5", "900", "6");
    assertThat(column("total", "took", "--by=message")).containsExactly("2", "300");
  }

  static final class Pool {
    public static void main(String[] arguments) {
      Metric used = Tlog.upDownCounter("used", "");
      used.observe(66);
      used.observe(-26);
    }
  }

  @Test
  void ownUpDownCounterStartsAgainAfterARestart(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("a.tlog");
    for (int run = 0; run < 2; run++) {
      Child.of(Pool.class).env("TLOG_OUTPUT", file + "?metrics=values").run();
    }
    assertThat(Answer.of("stats", file).list("metrics"))
        .singleElement()
        .extracting(row -> row.get("count"), row -> row.get("last"), row -> row.get("max"))
        .containsExactly(4L, 40L, 66L);
  }
}
