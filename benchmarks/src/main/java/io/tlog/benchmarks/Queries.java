package io.tlog.benchmarks;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One selection over two million events: the command on each of its formats, and DuckDB on the
 * JSON. Each side is a new JVM that prints the matching events, and the sides take turns.
 */
final class Queries {
  private static final int EVENTS = 2_000_000;
  private static final int MATCHES_ONE_IN = 1000;
  private static final int TURNS = 5;
  private static final List<String> ENDINGS = List.of(".tlog", ".tlog.ez", ".json");

  private Queries() {}

  static void print(Path scratch) throws IOException, InterruptedException {
    Path base = scratch.resolve("query");
    write(base);
    Map<String, List<double[]>> millis = new LinkedHashMap<>();
    for (int turn = 0; turn < TURNS; turn++) {
      for (String ending : ENDINGS) {
        time(
            "`tlog cat`, `" + ending + "`",
            LargeFiles.tlog("cat", base + ending, "--where", "status=500", "--format=json"),
            millis);
      }
      Child duck = Tables.jvm(Queries.class, base + ".json");
      time("DuckDB, `.json`", duck, millis);
      millis
          .computeIfAbsent("DuckDB's query alone", unused -> new ArrayList<>())
          .add(new double[] {Double.parseDouble(duck.awaitOutput("took (\\d+)").group(1))});
    }
    Tables.heading("`--where status=500`", "ms", "Speed, against DuckDB");
    List<double[]> peer = requireNonNull(millis.get("DuckDB, `.json`"));
    millis.forEach(
        (side, times) -> Tables.row(side, Figure.median(times), PairedRatio.of(peer, times)));
  }

  /** Each request is a span with two logs in it. */
  private static void write(Path base) {
    Work work = new Work();
    try (RootLogger root =
        Tlog.builder()
            .output(
                ENDINGS.stream().map(ending -> base + ending + "?buffer=1MB").collect(joining(",")))
            .build()) {
      Logger log = root.named(Peers.NAME);
      for (int i = 0; i < EVENTS / 4; i++) {
        work.status = 200;
        try (Span span = work.span(log)) {
          work.typed(log);
          work.status = i % MATCHES_ONE_IN == 0 ? 500 : 200;
          work.typed(log);
        }
      }
    }
  }

  private static void time(String side, Child child, Map<String, List<double[]>> millis)
      throws IOException, InterruptedException {
    long start = System.nanoTime();
    child.run();
    millis
        .computeIfAbsent(side, unused -> new ArrayList<>())
        .add(new double[] {(System.nanoTime() - start) / 1e6});
    Work.check(EVENTS / 4 / MATCHES_ONE_IN, child.out().lines().count());
  }

  public static void main(String[] arguments) throws SQLException {
    try (java.sql.Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        PreparedStatement query =
            duck.prepareStatement(
                "SELECT to_json(e)::VARCHAR FROM read_json(?) e WHERE status = 500")) {
      long start = System.nanoTime();
      query.setString(1, arguments[0]);
      StringBuilder lines = new StringBuilder();
      try (ResultSet rows = query.executeQuery()) {
        while (rows.next()) {
          lines.append(rows.getString(1)).append('\n');
        }
      }
      System.out.print(lines);
      System.err.println("took " + (System.nanoTime() - start) / 1_000_000);
    }
  }
}
