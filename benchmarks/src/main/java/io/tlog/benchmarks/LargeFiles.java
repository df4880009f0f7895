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
import java.util.SplittableRandom;

/** The command on a file of 100 MB and one of 1 GB, in a heap of 128 MB. */
final class LargeFiles {
  private static final int TURNS = 3;

  private LargeFiles() {}

  static void print(Path scratch) throws IOException, InterruptedException {
    Peers.silenceLogback();
    Path file = scratch.resolve("large.tlog");
    Work work = new Work();
    SplittableRandom random = new SplittableRandom(1);
    long records = 0;
    Tables.heading(
        "In a 128 MB heap",
        "`cat`, s",
        "`ship`, s",
        "`stats`, s",
        "`why`, s",
        "`why`, against `stats`");
    try (RootLogger log = Tlog.builder().output(file + "?buffer=1MB").build();
        Backend backend = new Backend(Protocol.GRPC)) {
      backend.answer(
          request -> {
            backend.forget();
            return Reply.OK;
          });
      for (int megabytes : List.of(100, 1000)) {
        for (; records % 1000 != 0 || Files.size(file) < megabytes * 1_000_000L; records += 2) {
          int shard = random.nextInt(20);
          try (Span span = work.span(log)) {
            work.typed(span);
            span.set("shard", "s" + shard);
            if (random.nextInt(100) < (shard == 7 ? 30 : 1)) {
              span.fail("no answer");
            }
          }
        }
        log.flush();
        double cat = time(tlog("cat", file).after("exec >/dev/null"));
        Child ship = tlog("ship", file, "--endpoint", backend.url());
        double shipped = time(ship);
        Work.check(records, Long.parseLong(ship.awaitOutput("(\\d+) delivered").group(1)));
        List<double[]> stats = new ArrayList<>();
        List<double[]> why = new ArrayList<>();
        for (int turn = 0; turn < TURNS; turn++) {
          stats.add(new double[] {time(tlog("stats", file))});
          Child explains = tlog("why", file, "--failed");
          why.add(new double[] {time(explains)});
          explains.awaitOutput("1\\. shard=s7");
        }
        Tables.row(
            megabytes + " MB",
            Figure.rounded(cat),
            Figure.rounded(shipped),
            Figure.rounded(PairedRatio.median(stats)),
            Figure.rounded(PairedRatio.median(why)),
            PairedRatio.of(why, stats));
      }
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
