package io.tlog.benchmarks;

import static java.util.Objects.requireNonNull;

import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/**
 * Requests of two info logs and twenty debug logs, of which one in a hundred ends with an error, to
 * a buffered JSON file. tlog also writes each request's span. The sides take turns, each in a new
 * JVM.
 */
final class HeldRequests {
  private static final List<String> SIDES =
      List.of("tlog with the hold", "Logback at info", "Logback at debug");
  private static final int TURNS = 3;
  private static final int ROUNDS = 3;
  private static final int WARM_UP_ROUNDS = 20;
  private static final int REQUESTS = 20_000;
  private static final int DEBUG_LOGS = 20;
  private static final int FAILS_ONE_IN = 100;
  private static final int BUFFER = 256 << 10;

  private HeldRequests() {}

  static void print(Path scratch) throws IOException, InterruptedException {
    Map<String, List<List<String>>> lines = new HashMap<>();
    for (int turn = 0; turn < TURNS; turn++) {
      for (String side : SIDES) {
        lines
            .computeIfAbsent(side, unused -> new ArrayList<>())
            .add(
                Tables.jvm(HeldRequests.class, side, scratch.resolve("requests.json"))
                    .run()
                    .out()
                    .lines()
                    .toList());
      }
    }
    Tables.heading("A request", "ns", "Bytes written", "Speed, against Logback at debug");
    Function<String, List<double[]>> nanos =
        side -> PairedRatio.column(requireNonNull(lines.get(side)), 0);
    for (String side : SIDES) {
      Tables.row(
          side,
          Figure.median(nanos.apply(side)),
          Figure.median(PairedRatio.column(requireNonNull(lines.get(side)), 1)),
          PairedRatio.of(nanos.apply(SIDES.get(2)), nanos.apply(side)));
    }
  }

  public static void main(String[] arguments) throws Exception {
    Path file = Path.of(arguments[1]);
    Work work = new Work();
    int side = SIDES.indexOf(arguments[0]);
    if (side == 0) {
      try (RootLogger root =
          Tlog.builder()
              .output(file + "?buffer=" + BUFFER)
              .level(Level.INFO)
              .hold("debug")
              .build()) {
        Logger log = root.named(Peers.NAME);
        measure(request -> withTlog(log, work, request), root::flush, file);
      }
    } else {
      try (OutputStream out =
          new BufferedOutputStream(new FileOutputStream(file.toFile()), BUFFER)) {
        var log = (ch.qos.logback.classic.Logger) Peers.logback(out, false);
        log.setLevel(
            side == 1 ? ch.qos.logback.classic.Level.INFO : ch.qos.logback.classic.Level.DEBUG);
        measure(request -> withLogback(log, work, request), out, file);
      }
    }
    long requests = (long) REQUESTS * (WARM_UP_ROUNDS + ROUNDS);
    long failed = requests / FAILS_ONE_IN;
    long beyondInfo =
        side == 0 ? 2 * requests + DEBUG_LOGS * failed : side == 1 ? 0 : DEBUG_LOGS * requests;
    try (Stream<String> lines = Files.lines(file)) {
      Work.check(2 * requests + failed + beyondInfo, lines.count());
    }
    Files.delete(file);
  }

  private static void measure(IntConsumer request, java.io.Flushable flush, Path file)
      throws IOException {
    for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      long bytes = Files.size(file);
      long start = System.nanoTime();
      for (int i = 0; i < REQUESTS; i++) {
        request.accept(i);
      }
      flush.flush();
      if (round >= 0) {
        System.out.println(
            (System.nanoTime() - start) / REQUESTS + " " + (Files.size(file) - bytes) / REQUESTS);
      }
    }
  }

  private static void withTlog(Logger log, Work work, int request) {
    try (Span span = log.start("request")) {
      work.typed(log);
      for (int i = 0; i < DEBUG_LOGS; i++) {
        work.typed(log, Level.DEBUG);
      }
      work.typed(log);
      if (request % FAILS_ONE_IN == 0) {
        work.typed(log, Level.ERROR);
      }
    }
  }

  private static void withLogback(org.slf4j.Logger log, Work work, int request) {
    work.logback(log);
    for (int i = 0; i < DEBUG_LOGS; i++) {
      work.logback(log.atDebug());
    }
    work.logback(log);
    if (request % FAILS_ONE_IN == 0) {
      work.logback(log.atError());
    }
  }
}
