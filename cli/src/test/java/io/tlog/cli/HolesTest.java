package io.tlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs of NUL bytes, as copytruncate leaves them at a file's start and a crash in its middle. */
class HolesTest {
  private static final String JSON = "{\"_t\":1,\"_m\":\"m\"}\n";
  private static final String TEXT = "2026-03-01 09:00:00Z INFO m\n";

  @TempDir Path folder;

  private static Cli.Result cat(byte[] input) {
    return Cli.runOn(input, "cat", "-", "--format=json");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 4, 5000, 200_001})
  void readsWhatFollowsAHoleAtTheStart(int length) throws IOException {
    byte[] binary = Files.readAllBytes(Cli.write(folder.resolve("a.tlog"), log -> log.info("m")));
    for (byte[] logs : List.of(JSON.getBytes(UTF_8), TEXT.getBytes(UTF_8), binary)) {
      if (logs == binary && length < 4) {
        continue; // So few are reported as damage, since they could be part of an event.
      }
      byte[] file = ByteBuffer.allocate(length + logs.length).put(length, logs).array();
      for (byte[] input : List.of(file, Cli.gzip(file))) {
        Cli.Result result = cat(input);
        assertThat(Cli.messages(result.ok())).containsExactly("m");
        assertThat(result.err()).hasLineCount(1).contains("NUL bytes");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {JSON, TEXT})
  void aHoleInTheMiddleOrAtTheEndCostsNothing(String line) {
    String hole = "\0".repeat(100);
    Cli.Result result = cat((line + hole + line.strip() + hole + line + hole).getBytes(UTF_8));
    assertThat(Cli.messages(result.ok())).containsExactly("m", "m", "m");
    assertThat(result.err()).hasLineCount(1).contains("NUL bytes");
  }

  @Test
  void anObjectThatAHoleCutIsReportedAtItsOffset() {
    Cli.Result result =
        cat(("\0".repeat(50) + "{\"_m\":\"cu" + "\0".repeat(9) + JSON).getBytes(UTF_8));
    assertThat(Cli.messages(result.out())).containsExactly("m");
    assertThat(result.err()).contains("offset 50", "cut short");
  }

  @Test
  void utf32IsStillNamed() {
    assertThat(cat(JSON.getBytes(Charset.forName("UTF-32BE"))).err()).contains("UTF-32");
  }
}
