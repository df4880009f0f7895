package io.tlog.otlp;

import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Makes spools that a run left behind, and has another run send them. */
final class Spools {
  private Spools() {}

  /** A backend of its own, or a last request of the outage could arrive just after it. */
  static Backend failing() throws IOException {
    return new Backend(Protocol.GRPC).answer(request -> Reply.UNAVAILABLE);
  }

  static RootLogger open(Backend backend, Path spool, String options) {
    return Tlog.builder()
        .output(backend.destination() + "&logs=records&spool=" + spool + options)
        .build();
  }

  /** The one segment that a run leaves when none of its three logs is delivered. */
  static Path leftOver(Path folder) throws IOException {
    try (Backend failing = failing();
        RootLogger log = open(failing, folder, "&spoolsize=1MB")) {
      List.of("one", "two", "three").forEach(log::info);
    }
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(file -> file.toString().endsWith(".seg")).findAny().orElseThrow();
    }
  }

  /** The bodies of the logs that the next run sends, when the segment has this content. */
  static List<String> replay(Backend backend, Path folder, Path segment, byte[] content)
      throws IOException {
    Files.createDirectories(segment.getParent());
    Files.write(segment, content);
    backend.forget();
    open(backend, folder, "").close();
    return backend.logs().stream().map(record -> record.getBody().getStringValue()).toList();
  }
}
