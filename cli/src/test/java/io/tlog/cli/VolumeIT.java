package io.tlog.cli;

import static io.tlog.cli.Cli.gzip;
import static io.tlog.cli.Cli.tlog;
import static io.tlog.cli.Cli.write;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Span;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests whose point is their size, which makes them too slow for every build. */
class VolumeIT {
  @Test
  void fileLargerThanTheHeapStreams(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("a.tlog");
    write(
        Path.of(file + "?buffer=1MB"),
        log ->
            IntStream.range(0, 100_000)
                .forEach(i -> log.start("span", "ballast", "x".repeat(1000)).close()));
    try (Backend backend = new Backend(Protocol.HTTP)) {
      Child ship = tlog("ship", "--endpoint", backend.url(), "--protocol=http/protobuf", file);
      assertThat(ship.run().err().strip()).isEqualTo("tlog: 100000 delivered");
    }
    assertThat(tlog("cat", file, "--tail=1").run().out()).contains(" finished in ");
  }

  @Test
  void jsonPastTheLimitIsRefusedInASmallHeap(@TempDir Path folder) throws Exception {
    Child cat =
        tlog(
                "cat",
                Files.write(
                    folder.resolve("a.gz"),
                    gzip(
                        ("{\"v\":\"" + "x".repeat(100 << 20) + "\"}\n{\"_m\":\"after\"}")
                            .getBytes(UTF_8))))
            .start();
    assertThat(cat.exitStatus()).isEqualTo(1);
    assertThat(cat.err()).contains("over the limit of 16 MiB");
    assertThat(cat.out()).contains("after");
  }

  @Test
  void spansThatNeverFinishCountAsUnfinishedInASmallHeap(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("a.tlog");
    write(
        Path.of(file + "?buffer=1MB"),
        log -> {
          IntConsumer hang =
              i ->
                  log.span("hangs")
                      .put("n", i)
                      .put("path", "/orders/" + i)
                      .newTrace()
                      .startDetached();
          IntStream.range(0, 400_000).forEach(hang);
          Span late = log.span("late").newTrace().startDetached();
          IntStream.range(400_000, 600_000).forEach(hang);
          late.finish();
        });
    Child stats = tlog("stats", file).jvm("-Xmx128m").run();
    assertThat(stats.out())
        .containsPattern("hangs +600000 +0 +600000")
        .containsPattern("late +1 +0 +1")
        .doesNotContain("unknown");
    assertThat(stats.err()).containsOnlyOnce("the oldest count as unfinished");
    assertThat(tlog("trace", file, "--where", "n>5").jvm("-Xmx128m").run().err())
        .contains("the oldest count as unfinished", "of 599994 traces");
    assertThat(tlog("cat", file, "--where", "n!=7", "--where", "n<9").jvm("-Xmx128m").run().out())
        .hasLineCount(8);
    assertThat(tlog("cat", file, "--slower", "1ns", "--fields", "n").jvm("-Xmx128m").run().err())
        .contains("the oldest count as unfinished");
    assertThat(tlog("why", file, "--where", "n<1000").jvm("-Xmx128m").run().out())
        .contains("1,000 of 600,001 requests");
  }

  @Test
  void whySamplesAFileLargerThanTheHeap(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("a.tlog");
    SplittableRandom random = new SplittableRandom(1);
    write(
        Path.of(file + "?buffer=1MB"),
        log ->
            IntStream.range(0, 200_000)
                .forEach(
                    i -> {
                      int shard = random.nextInt(20);
                      log.start(
                              "request " + (char) ('a' + i % 26),
                              "shard",
                              "s" + shard,
                              "ballast",
                              i + "x".repeat(1000))
                          .finish("err", random.nextInt(100) < (shard == 7 ? 30 : 1) ? "no" : null);
                    }));
    assertThat(tlog("why", file, "--failed").jvm("-Xmx128m").run().out())
        .contains(" of 200,000 requests", "1. shard=s7\n", "random sample")
        .containsOnlyOnce("shard=");
  }
}
