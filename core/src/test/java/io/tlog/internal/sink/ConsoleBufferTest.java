package io.tlog.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.StandardError;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ConsoleBufferTest {
  private final StandardError err = new StandardError();
  private final ByteArrayOutputStream written = new ByteArrayOutputStream();
  private final CompletableFuture<Void> reader = new CompletableFuture<>();
  private final ConsoleBuffer buffer =
      new ConsoleBuffer(
          (bytes, offset, length) -> {
            reader.join();
            written.write(bytes, offset, length);
          },
          "stdout",
          4096);

  @AfterEach
  void close() {
    reader.complete(null);
    buffer.close();
    err.close();
  }

  private void add(String text, boolean minor) throws IOException {
    byte[] line = (text + "\n").getBytes(UTF_8);
    buffer.add(line, 0, line.length, minor);
  }

  private List<String> lines() {
    buffer.flush(Duration.ofSeconds(20));
    buffer.flush(Duration.ofSeconds(20));
    return written.toString(UTF_8).lines().toList();
  }

  @Test
  void warningsPushOutLesserLogsWhileNobodyReads() throws IOException {
    for (int i = 0; i < 5000; i++) {
      add("info " + i, true);
    }
    for (int i = 0; i < 250; i++) {
      add("warn " + i, false);
    }
    assertThat(buffer.flush(Duration.ZERO)).isFalse();
    reader.complete(null);
    assertThat(lines()).filteredOn(line -> line.startsWith("warn")).hasSize(250);
    assertThat(lines().size() + buffer.counters().get("dropped")).isEqualTo(5250);
  }

  @Test
  void linesStayWholeAndInOrderAndAllAreCounted() throws IOException {
    Random random = new Random(24);
    reader.complete(null);
    for (int i = 0; i < 200_000; i++) {
      int length = random.nextInt(i % 1000 == 0 ? 6000 : 80);
      add(i + " " + length + " " + "x".repeat(length), random.nextInt(4) > 0);
    }
    List<String> lines = lines();
    assertThat(lines)
        .isNotEmpty()
        .allMatch(line -> line.endsWith(" " + "x".repeat(Integer.parseInt(line.split(" ", 3)[1]))));
    assertThat(lines.stream().map(line -> Integer.parseInt(line.split(" ", 3)[0])).toList())
        .isSorted()
        .doesNotHaveDuplicates();
    assertThat(lines.size() + buffer.counters().get("dropped")).isEqualTo(200_000);
  }
}
