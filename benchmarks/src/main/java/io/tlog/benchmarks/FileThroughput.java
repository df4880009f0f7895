package io.tlog.benchmarks;

import static java.util.Objects.requireNonNull;

import io.tlog.EventReader;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.logging.log4j.core.appender.RandomAccessFileAppender;

/**
 * Events a second into a real file, until the last is with the operating system. The loggers take
 * turns, each in a new JVM.
 */
final class FileThroughput {
  private static final List<Integer> THREADS = List.of(1, 2, 16);
  private static final int TURNS = 3;
  private static final int ROUNDS = 2;
  private static final int EVENTS = 480_000;
  private static final int BUFFER = 256 << 10;
  private static final int TIMED_ONE_IN = 16;

  private record Side(Consumer<Work> call, Callable<?> flush) {}

  private FileThroughput() {}

  static void print(Path scratch) throws IOException, InterruptedException {
    Tables.heading(
        "File",
        "Threads",
        "tlog, M events/s",
        "p99.9, µs",
        "Fastest peer",
        "M events/s",
        "p99.9, µs",
        "Ratio");
    for (boolean buffered : List.of(true, false)) {
      Map<String, List<List<String>>> lines = new HashMap<>();
      // An asynchronous logger cannot write through.
      List<String> peers =
          buffered ? List.of("log4j", "log4j-async", "logback") : List.of("log4j", "logback");
      for (int turn = 0; turn < TURNS; turn++) {
        for (String side : Stream.concat(Stream.of("tlog"), peers.stream()).toList()) {
          lines
              .computeIfAbsent(side, unused -> new ArrayList<>())
              .add(
                  Tables.jvm(FileThroughput.class, side, buffered, scratch.resolve(side + buffered))
                      .run()
                      .out()
                      .lines()
                      .toList());
        }
      }
      for (int threads : THREADS) {
        BiFunction<String, Integer, List<double[]>> figure =
            (side, column) ->
                PairedRatio.column(
                    requireNonNull(lines.get(side)).stream()
                        .map(
                            turn ->
                                turn.stream()
                                    .filter(line -> line.startsWith(threads + " "))
                                    .toList())
                        .toList(),
                    column);
        String best =
            Collections.max(
                peers,
                Comparator.comparingDouble(side -> PairedRatio.median(figure.apply(side, 1))));
        Tables.row(
            buffered ? "buffered" : "written through",
            threads,
            Figure.median(figure.apply("tlog", 1)),
            Figure.median(figure.apply("tlog", 2)),
            best,
            Figure.median(figure.apply(best, 1)),
            Figure.median(figure.apply(best, 2)),
            PairedRatio.of(figure.apply("tlog", 1), figure.apply(best, 1)));
      }
    }
  }

  public static void main(String[] arguments) throws Exception {
    Path file = Path.of(arguments[2]);
    Side side = open(arguments[0], Boolean.parseBoolean(arguments[1]), file);
    long recorded = 0;
    for (int threads : THREADS) {
      for (int round = -1; round < ROUNDS; round++) {
        String result = round(side, threads);
        recorded += EVENTS;
        if (round >= 0) {
          System.out.println(threads + " " + result);
        }
      }
    }
    Work.check(recorded, count(file, arguments[0].equals("tlog")));
    Files.delete(file);
  }

  private static String round(Side side, int threads) throws Exception {
    long[] nanos = new long[EVENTS / TIMED_ONE_IN];
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    long start = System.nanoTime();
    for (Future<Object> done :
        pool.invokeAll(
            IntStream.range(0, threads)
                .mapToObj(
                    thread ->
                        Executors.callable(
                            () ->
                                record(
                                    side,
                                    nanos,
                                    thread * nanos.length / threads,
                                    nanos.length / threads)))
                .toList())) {
      done.get();
    }
    side.flush.call();
    double perSecond = EVENTS * 1e3 / (double) (System.nanoTime() - start);
    pool.shutdown();
    Arrays.sort(nanos);
    return perSecond + " " + nanos[nanos.length * 999 / 1000] / 1e3;
  }

  private static void record(Side side, long[] nanos, int from, int count) {
    Work work = new Work();
    for (int slot = from; slot < from + count; slot++) {
      long before = System.nanoTime();
      side.call.accept(work);
      nanos[slot] = System.nanoTime() - before;
      for (int i = 1; i < TIMED_ONE_IN; i++) {
        side.call.accept(work);
      }
    }
  }

  private static Side open(String name, boolean buffered, Path file) throws IOException {
    if (name.equals("tlog")) {
      RootLogger root =
          Tlog.builder().output(file + "?format=tlog&buffer=" + (buffered ? BUFFER : 0)).build();
      Logger log = root.named(Peers.NAME);
      return new Side(work -> work.typed(log), root::flush);
    }
    if (name.equals("logback")) {
      OutputStream out = new BufferedOutputStream(new FileOutputStream(file.toFile()), BUFFER);
      org.slf4j.Logger log = Peers.logback(out, !buffered);
      return new Side(
          work -> work.logback(log),
          () -> {
            out.flush();
            return true;
          });
    }
    var log =
        Peers.log4j(
            name.endsWith("async"),
            (config, layout) -> {
              RandomAccessFileAppender.Builder<?> builder = RandomAccessFileAppender.newBuilder();
              builder
                  .setFileName(file.toString())
                  .setBufferSize(BUFFER)
                  .setImmediateFlush(!buffered)
                  .setLayout(layout)
                  .setName("file")
                  .setConfiguration(config);
              return builder.build();
            });
    return new Side(
        work -> work.inMessage(log),
        () -> {
          if (log.getContext()
              instanceof org.apache.logging.log4j.core.async.AsyncLoggerContext async) {
            var ring = async.createRingBufferAdmin();
            while (ring.getRemainingCapacity() < ring.getBufferSize()) {
              LockSupport.parkNanos(100_000);
            }
          }
          ((RandomAccessFileAppender) requireNonNull(log.getAppenders().get("file")))
              .getManager()
              .flush();
          return true;
        });
  }

  private static long count(Path file, boolean binary) throws IOException {
    if (!binary) {
      try (Stream<String> lines = Files.lines(file)) {
        return lines.count();
      }
    }
    long count = 0;
    try (EventReader events = EventReader.open(file)) {
      while (events.next() != null) {
        count++;
      }
    }
    return count;
  }
}
