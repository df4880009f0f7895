package io.tlog.compat;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.Tlog;
import io.tlog.slf4j.TlogServiceProvider;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.LoggerFactory;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/** The gRPC client may be SLF4J's first user, and the application may log while that starts. */
public class Slf4jStartUpIT {
  private static final CompletableFuture<Void> STARTING = new CompletableFuture<>();
  private static final CompletableFuture<Void> LOGGED = new CompletableFuture<>();

  /** Ours, held in its start until the program has logged. */
  public static final class SlowProvider implements SLF4JServiceProvider {
    private final TlogServiceProvider ours = new TlogServiceProvider();

    @Override
    public void initialize() {
      STARTING.complete(null);
      LOGGED.join();
      ours.initialize();
    }

    @Override
    public ILoggerFactory getLoggerFactory() {
      return ours.getLoggerFactory();
    }

    @Override
    public IMarkerFactory getMarkerFactory() {
      return ours.getMarkerFactory();
    }

    @Override
    public MDCAdapter getMDCAdapter() {
      return ours.getMDCAdapter();
    }

    @Override
    public String getRequestedApiVersion() {
      return ours.getRequestedApiVersion();
    }
  }

  static final class Program {
    private Program() {}

    public static void main(String[] arguments) throws Exception {
      Tlog.info("through tlog");
      STARTING.get(60, SECONDS);
      LoggerFactory.getLogger("shop").info("through slf4j");
      LOGGED.complete(null);
      new CountDownLatch(1).await();
    }
  }

  @Test
  void logThatSlf4jReplaysIsExported() throws Exception {
    try (Backend backend = new Backend(Protocol.GRPC);
        Child program =
            Child.of(Program.class)
                .jvm("-Dslf4j.provider=" + SlowProvider.class.getName())
                .env("TLOG_OUTPUT", backend.destination())
                .start()) {
      await()
          .atMost(Duration.ofSeconds(30))
          .untilAsserted(
              () ->
                  assertThat(backend.logs())
                      .as("%s", program)
                      .extracting(log -> log.getBody().getStringValue())
                      .containsExactlyInAnyOrder("through tlog", "through slf4j"));
    }
  }
}
