package io.tlog.benchmarks;

import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The command on a file of 100 MB and one of 1 GB, in a heap of 128 MB. */
final class LargeFiles {
  private LargeFiles() {}

  static void print(Path scratch) throws IOException, InterruptedException {
    Peers.silenceLogback();
    Path file = scratch.resolve("large.tlog");
    List<Double> seconds = new ArrayList<>();
    Work work = new Work();
    long records = 0;
    try (RootLogger log = Tlog.builder().output(file + "?buffer=1MB").build();
        Backend backend = new Backend(Protocol.GRPC)) {
      backend.answer(
          request -> {
            backend.forget();
            return Reply.OK;
          });
      for (long size : List.of(100_000_000L, 1_000_000_000L)) {
        for (; records % 1000 != 0 || Files.size(file) < size; records += 2) {
          try (Span span = work.span(log)) {
            work.typed(span);
          }
        }
        log.flush();
        seconds.add(time(tlog("cat", file).after("exec >/dev/null")));
        Child ship = tlog("ship", file, "--endpoint", backend.url());
        seconds.add(time(ship));
        Work.check(records, Long.parseLong(ship.awaitOutput("(\\d+) delivered").group(1)));
      }
    }
    Tables.heading("In a 128 MB heap", "100 MB, s", "1 GB, s", "Ratio");
    for (int i = 0; i < 2; i++) {
      Tables.row(
          i == 0 ? "`cat`" : "`ship`",
          String.format(
              Locale.ROOT,
              "%.1f | %.1f | %.1f×",
              seconds.get(i),
              seconds.get(i + 2),
              seconds.get(i + 2) / seconds.get(i)));
    }
  }

  static Child tlog(Object... arguments) {
    return Child.java("-Xmx128m", "-jar", Project.path("cli/target/tlog.jar"))
        .arguments(arguments)
        .within(Duration.ofMinutes(10));
  }

  private static double time(Child child) throws IOException, InterruptedException {
    long start = System.nanoTime();
    child.run();
    return (System.nanoTime() - start) / 1e9;
  }
}
