package io.tlog.benchmarks;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.testing.Project;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** The cost of single calls, by JMH. */
final class CallsTable {
  /** A shared machine's speed drifts, so all cases take turns, and each turn is one sample. */
  private static final int TURNS = 6;

  private static final Map<String, String> PEERS =
      Map.of(
          "Log.log4jInMessage", "Log4j 2, garbage-free, fields inside the message",
          "Log.log4jAsFields", "Log4j 2, fields in a map message",
          "Log.logback", "Logback",
          "Log.floor", "the floor",
          "Export.sdkLog", "OTel SDK",
          "Export.sdkSpan", "OTel SDK",
          "Export.log", "our memory queue",
          "Off.log4j", "Log4j 2",
          "Bridge.api", "OTel API");

  private final Map<String, List<RunResult>> results = new HashMap<>();

  static void print() throws RunnerException {
    CallsTable table = new CallsTable();
    for (int turn = 0; turn < TURNS; turn++) {
      table.run("OffCalls", 1);
      table.run("LogCalls", 3);
      table.run("(Export|Bridge)Calls", 9);
    }
    table.rows();
  }

  private void run(String classes, int warmUpSeconds) throws RunnerException {
    new Runner(
            new OptionsBuilder()
                .include(classes)
                .mode(Mode.AverageTime)
                .timeUnit(NANOSECONDS)
                .forks(1)
                .warmupIterations(warmUpSeconds)
                .warmupTime(TimeValue.seconds(1))
                .measurementIterations(1)
                .measurementTime(TimeValue.seconds(2))
                .jvmArgs("-Xms1g", "-Xmx1g")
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
                        result
                            .getParams()
                            .getBenchmark()
                            .replace("io.tlog.benchmarks.", "")
                            .replace("Calls", ""),
                        unused -> new ArrayList<>())
                    .add(result));
  }

  private void rows() {
    List<String> loggers = List.of("Log.log4jInMessage", "Log.log4jAsFields", "Log.logback");
    String fastest =
        Collections.min(loggers, Comparator.comparingDouble(name -> nanos(name).mean()));
    Tables.heading("Logger to JSON", "ns", "B");
    loggers.forEach(name -> Tables.row(PEERS.getOrDefault(name, name), nanos(name), bytes(name)));
    Tables.heading("Case", "tlog, ns", "B", "Peer", "ns", "B", "Ratio");
    faster("typed call → binary event", "Log.typed", fastest);
    slower("the same, against the floor", "Log.typed", "Log.floor");
    faster("typed call → JSON line", "Log.typedJson", fastest);
    faster("`printw` → binary event", "Log.pairs", fastest);
    faster("log → OTLP bytes, all threads", "Export.log", "Export.sdkLog");
    faster("span → OTLP bytes, all threads", "Export.span", "Export.sdkSpan");
    slower("switched-off level", "Off.level", "Off.log4j");
    slower("switched-off topic, others on", "Off.topic", "Off.log4j");
    slower("log through the spool, all threads", "Export.logToSpool", "Export.log");
    slower("span through the bridge", "Bridge.bridge", "Bridge.api");
    slower("a span's two events alone", "Bridge.alone", "Bridge.api");
  }

  private void faster(String title, String ours, String peer) {
    row(title, ours, peer, nanos(peer).over(nanos(ours)) + " the speed");
  }

  private void slower(String title, String ours, String peer) {
    row(title, ours, peer, nanos(ours).over(nanos(peer)) + " the time");
  }

  private void row(String title, String ours, String peer, String ratio) {
    Tables.row(
        title,
        nanos(ours),
        bytes(ours),
        PEERS.getOrDefault(peer, peer),
        nanos(peer),
        bytes(peer),
        ratio);
  }

  private Figure nanos(String name) {
    return figure(name, name.startsWith("Export") ? "cpu" : "");
  }

  private long bytes(String name) {
    return Math.round(figure(name, "gc.alloc.rate.norm").mean());
  }

  private Figure figure(String name, String profiled) {
    return Figure.of(
        requireNonNull(results.get(name)).stream()
            .mapToDouble(
                result ->
                    (profiled.isEmpty()
                            ? result.getPrimaryResult()
                            : requireNonNull(result.getSecondaryResults().get(profiled)))
                        .getScore())
            .toArray());
  }
}
