package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** These are slow, because the program waits at its exit for a backend that it cannot reach. */
class WrongProtocolIT {
  @ParameterizedTest
  @EnumSource(Protocol.class)
  void getsOneMessageWithTheFix(Protocol protocol) throws Exception {
    Protocol other = protocol == Protocol.GRPC ? Protocol.HTTP : Protocol.GRPC;
    // An HTTP server keeps a gRPC client waiting.
    String timeout = other == Protocol.GRPC ? "&timeout=1s" : "";
    try (Backend backend = new Backend(protocol);
        Child child =
            Producer.of(
                    "otlp?endpoint=" + backend.url() + "&protocol=" + other.setting() + timeout,
                    1,
                    "return")
                .run()) {
      assertThat(child.err().lines().filter(line -> line.contains(backend.url())))
          .singleElement()
          .asString()
          .contains("OTEL_EXPORTER_OTLP_PROTOCOL=" + protocol.setting());
    }
  }
}
