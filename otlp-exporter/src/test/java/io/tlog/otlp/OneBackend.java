package io.tlog.otlp;

import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import io.tlog.testing.StandardError;
import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test a backend of its own, and a logger that exports to it. */
abstract class OneBackend {
  final Protocol protocol;
  final StandardError err = new StandardError();
  Backend backend;
  RootLogger log;

  OneBackend(Protocol protocol) {
    this.protocol = protocol;
  }

  @BeforeEach
  void start() throws IOException {
    backend = new Backend(protocol);
  }

  @AfterEach
  void stop() {
    backend.answer(request -> Reply.OK);
    if (log != null) {
      log.close();
    }
    backend.close();
    err.close();
  }

  void connect(String options) {
    log = Tlog.builder().output(backend.destination() + options).build();
  }

  void spans(int count, String ballast) {
    for (int i = 0; i < count; i++) {
      log.start("span", "i", i, "ballast", ballast).close();
    }
  }
}
