package io.tlog.cli;

import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;

/** Runs the command in a small heap, and makes files for it. */
final class Cli {
  private Cli() {}

  static Child tlog(Object... arguments) {
    return Child.of(Main.class, arguments).jvm("-Xmx64m").within(Duration.ofSeconds(60));
  }

  static Path write(Path file, Consumer<Logger> work) {
    try (RootLogger log =
        Tlog.builder().output(file.toString()).labels("service", "shop").build()) {
      work.accept(log);
    }
    return file;
  }

  static List<String> messages(String jsonLines) {
    return Pattern.compile("\"_m\":\"([^\"]*)\"")
        .matcher(jsonLines)
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  static List<String> numbers(int from, int to) {
    return IntStream.range(from, to).mapToObj(Integer::toString).toList();
  }

  static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(plain);
    }
    return packed.toByteArray();
  }
}
