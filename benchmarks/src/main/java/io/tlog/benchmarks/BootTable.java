package io.tlog.benchmarks;

import static java.util.Objects.requireNonNull;

import io.tlog.benchmarks.BootJvm.Usage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/**
 * What tracing and export add to a whole Spring Boot request. The sides take rounds in alternation,
 * and each round is set against the plain side's round next to it.
 */
final class BootTable {
  static final int TURNS = 3;

  private static final Duration START_AND_WARM_UP = Duration.ofSeconds(110);
  private static final int ROUNDS = 20;

  /** By side, each turn's rounds. */
  private final Map<BootSide, List<List<Usage>>> costs = new EnumMap<>(BootSide.class);

  private final Map<BootSide, Integer> metrics = new EnumMap<>(BootSide.class);

  private BootTable() {}

  static void print(int turns, Path scratch) throws IOException, InterruptedException {
    BootTable table = new BootTable();
    for (int turn = 0; turn < turns; turn++) {
      table.turn(scratch);
    }
    table.print();
  }

  private void turn(Path scratch) throws IOException, InterruptedException {
    long warm = System.nanoTime() + START_AND_WARM_UP.toNanos();
    List<BootJvm> jvms = new ArrayList<>();
    try {
      for (BootSide side : BootSide.values()) {
        jvms.add(new BootJvm(side, Files.createTempDirectory(scratch, "side")));
      }
      // Each side's compiler works on while the others have their rounds.
      do {
        rounds(jvms, 1);
      } while (System.nanoTime() < warm);
      List<List<Usage>> rounds = rounds(jvms, ROUNDS);
      for (int i = 0; i < jvms.size(); i++) {
        BootJvm jvm = jvms.get(i);
        costs.computeIfAbsent(jvm.side, unused -> new ArrayList<>()).add(rounds.get(i));
        metrics.put(jvm.side, jvm.finish());
      }
    } finally {
      for (BootJvm jvm : jvms) {
        jvm.close();
      }
    }
  }

  /** A round lasts until the side's next one, so what its exporter does afterwards counts too. */
  private static List<List<Usage>> rounds(List<BootJvm> jvms, int count)
      throws IOException, InterruptedException {
    List<List<Usage>> readings = jvms.stream().<List<Usage>>map(jvm -> new ArrayList<>()).toList();
    for (int round = 0; round <= count; round++) {
      for (int i = 0; i < jvms.size(); i++) {
        readings.get(i).add(jvms.get(i).usage());
        jvms.get(i).round();
      }
    }
    return readings.stream()
        .map(
            all ->
                IntStream.range(0, count).mapToObj(i -> all.get(i + 1).since(all.get(i))).toList())
        .toList();
  }

  private void print() {
    Tables.heading("A Boot request", "ns", "added, ns", "B", "added, B", "JIT, ns", "Metrics");
    for (BootSide side : BootSide.values()) {
      boolean plain = side == BootSide.PLAIN;
      Tables.row(
          side.title,
          median(each(side, Usage::nanos)),
          plain ? "" : withInterval(added(side, Usage::nanos)),
          median(each(side, Usage::bytes)),
          plain ? "" : median(added(side, Usage::bytes)),
          median(each(side, Usage::compilerNanos)),
          requireNonNull(metrics.get(side)));
    }
    Tables.heading("What tlog adds, over what OpenTelemetry adds", "CPU", "B");
    Tables.row("", ratio(Usage::nanos), ratio(Usage::bytes));
  }

  private PairedRatio ratio(ToLongFunction<Usage> part) {
    return PairedRatio.of(added(BootSide.TLOG, part), added(BootSide.OTEL, part));
  }

  private static String median(List<double[]> turns) {
    return Figure.rounded(PairedRatio.median(turns));
  }

  private static String withInterval(List<double[]> turns) {
    double[] ones = new double[ROUNDS];
    Arrays.fill(ones, 1);
    PairedRatio spread = PairedRatio.of(turns, turns.stream().map(turn -> ones).toList());
    return String.format(
        Locale.ROOT, "%,.0f (%,.0f–%,.0f)", spread.median(), spread.low(), spread.high());
  }

  private List<double[]> added(BootSide side, ToLongFunction<Usage> part) {
    List<double[]> turns = each(side, part);
    List<double[]> plain = each(BootSide.PLAIN, part);
    for (int turn = 0; turn < turns.size(); turn++) {
      for (int round = 0; round < ROUNDS; round++) {
        turns.get(turn)[round] -= plain.get(turn)[round];
      }
    }
    return turns;
  }

  /** Returns each turn's rounds, for one request. */
  private List<double[]> each(BootSide side, ToLongFunction<Usage> part) {
    return requireNonNull(costs.get(side)).stream()
        .map(
            rounds ->
                rounds.stream()
                    .mapToDouble(round -> (double) part.applyAsLong(round) / BootJvm.REQUESTS)
                    .toArray())
        .toList();
  }
}
