package io.tlog.otlp;

import io.tlog.LoggerBuilder;
import io.tlog.RootLogger;
import io.tlog.testing.Backend;
import io.tlog.testing.Protocol;

class SinkMappingTest extends MappingContract {
  @Override
  Protocol protocol() {
    return Protocol.GRPC;
  }

  @Override
  RootLogger connect(LoggerBuilder logger, Backend backend) {
    return logger.output(backend.destination() + "&logs=both").build();
  }
}
