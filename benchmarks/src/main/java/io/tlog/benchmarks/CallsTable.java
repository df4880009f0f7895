package io.tlog.benchmarks;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.benchmarks.CallRow.Case;
import io.tlog.benchmarks.CallRow.Suite;
import io.tlog.testing.Project;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** The cost of single calls, by JMH. */
final class CallsTable {
  /** A shared machine's speed drifts, so all cases take turns, and each turn is one sample. */
  static final int TURNS = 6;

  /** By suite and method, so that a case which several rows share runs once in a turn. */
  private final Map<String, List<RunResult>> results = new HashMap<>();

  static void print(List<CallRow> rows, int turns) throws RunnerException {
    CallsTable table = new CallsTable();
    for (int turn = 0; turn < turns; turn++) {
      for (Suite suite : Suite.values()) {
        List<String> patterns =
            rows.stream()
                .flatMap(CallRow::cases)
                .filter(one -> one.suite() == suite)
                .map(one -> Pattern.quote(one.benchmark()) + "$")
                .toList();
        if (!patterns.isEmpty()) {
          table.run(String.join("|", patterns), suite);
        }
      }
    }
    table.printRows(rows);
  }

  private void run(String pattern, Suite suite) throws RunnerException {
    new Runner(
            new OptionsBuilder()
                .include(pattern)
                .mode(Mode.AverageTime)
                .timeUnit(NANOSECONDS)
                .forks(1)
                .threads(suite.threads)
                .warmupIterations(suite.warmUpSeconds)
                .warmupTime(TimeValue.seconds(1))
                .measurementIterations(1)
                .measurementTime(TimeValue.seconds(2))
                .jvmArgs(
                    "-Xms1g",
                    "-Xmx1g",
                    "-Dstarter.classes=" + Project.path("spring-boot-common/target/classes"))
                .addProfiler(GCProfiler.class)
                .addProfiler(CpuProfiler.class)
                .shouldFailOnError(true)
                .output(Project.path("benchmarks/target/jmh.log").toString())
                .build())
        .run()
        .forEach(
            result ->
                results
                    .computeIfAbsent(
                        suite + result.getParams().getBenchmark(), unused -> new ArrayList<>())
                    .add(result));
  }

  private void printRows(List<CallRow> rows) {
    if (rows.stream().anyMatch(row -> row.peers().equals(CallRow.LOGGERS))) {
      Tables.heading("Logger to JSON", "ns", "B");
      CallRow.LOGGERS.forEach(logger -> Tables.row(logger.title(), nanos(logger), bytes(logger)));
    }
    Tables.heading("Case", "tlog, ns", "B", "Peer", "ns", "B", "Ratio");
    for (CallRow row : rows) {
      Case ours = row.ours();
      Case peer =
          Collections.min(
              row.peers(), Comparator.comparingDouble(one -> PairedRatio.median(turns(one))));
      Tables.row(
          row.title(),
          nanos(ours),
          bytes(ours),
          peer.title(),
          nanos(peer),
          bytes(peer),
          row.ratio().of(turns(ours), turns(peer)));
    }
  }

  private String nanos(Case one) {
    return Figure.rounded(PairedRatio.median(turns(one)));
  }

  private List<double[]> turns(Case one) {
    return one.suite().countsAllThreads
        ? profiled(one, "cpu")
        : scores(one, RunResult::getPrimaryResult);
  }

  private long bytes(Case one) {
    return Math.round(PairedRatio.median(profiled(one, "gc.alloc.rate.norm")));
  }

  private List<double[]> profiled(Case one, String label) {
    return scores(one, run -> requireNonNull(run.getSecondaryResults().get(label)));
  }

  private List<double[]> scores(Case one, Function<RunResult, Result<?>> result) {
    return requireNonNull(results.get(one.suite() + one.benchmark())).stream()
        .map(run -> new double[] {result.apply(run).getScore()})
        .toList();
  }
}
