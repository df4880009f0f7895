package io.tlog.cli;

import static io.tlog.cli.Cli.gzip;
import static io.tlog.cli.Cli.tlog;
import static io.tlog.cli.Cli.write;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import java.nio.file.Files;
import java.nio.file.Path;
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
}
