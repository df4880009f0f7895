package io.tlog.compat;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.Tlog;
import io.tlog.otlp.OtlpSink;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import java.time.Duration;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.LoggerFactory;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/**
 * SLF4J replays what was logged while it started, on the thread that started it. That may be one of
 * the exporter's, whose own logs are not exported.
 */
public class Slf4jStartUpIT {
  private static final CompletableFuture<Void> STARTING = new CompletableFuture<>();
  private static final CompletableFuture<Void> LOGGED = new CompletableFuture<>();

  /** The provider on the class path, held in its start until the program has logged. */
  public static final class SlowProvider implements SLF4JServiceProvider {
    private final SLF4JServiceProvider real =
        ServiceLoader.load(SLF4JServiceProvider.class).findFirst().orElseThrow();

    @Override
    public void initialize() {
      STARTING.complete(null);
      LOGGED.join();
      real.initialize();
    }

    @Override
    public ILoggerFactory getLoggerFactory() {
      return real.getLoggerFactory();
    }

    @Override
    public IMarkerFactory getMarkerFactory() {
      return real.getMarkerFactory();
    }

    @Override
    public MDCAdapter getMDCAdapter() {
      return real.getMDCAdapter();
    }

    @Override
    public String getRequestedApiVersion() {
      return real.getRequestedApiVersion();
    }
  }

  /** Over gRPC, Netty is SLF4J's first user. Over HTTP, the supplier of headers is. */
  static final class Program {
    private static final CompletableFuture<Void> SUPPLIED = new CompletableFuture<>();

    private Program() {}

    public static void main(String[] arguments) throws Exception {
      OtlpSink.Builder exporter = OtlpSink.builder().endpoint(arguments[0]).protocol(arguments[1]);
      boolean supplies = !arguments[1].equals("grpc");
      if (supplies) {
        exporter.headers(Program::headers);
      }
      Tlog.configure("", exporter.build());
      Tlog.info("through tlog");
      STARTING.get(60, SECONDS);
      LoggerFactory.getLogger("shop").info("while slf4j starts");
      LoggerFactory.getLogger("shop").atInfo().addKeyValue("password", "hunter2").log("");
      LOGGED.complete(null);
      if (supplies) {
        SUPPLIED.get(60, SECONDS);
      }
      Tlog.info("last");
      new CountDownLatch(1).await();
    }

    private static Map<String, String> headers() {
      LoggerFactory.getLogger("tokens").info("the exporter's own");
      SUPPLIED.complete(null);
      return Map.of();
    }
  }

  @ParameterizedTest
  @CsvSource({"GRPC, false", "GRPC, true", "HTTP, false", "HTTP, true"})
  void logsThatSlf4jReplaysAreExportedWithoutTheirSecrets(Protocol protocol, boolean logback)
      throws Exception {
    try (Backend backend = new Backend(protocol);
        Child program =
            Child.java(
                    "-Dslf4j.provider=" + SlowProvider.class.getName(),
                    "-cp",
                    logback ? Jars.withLogbackAsProvider() : System.getProperty("java.class.path"),
                    Program.class.getName(),
                    backend.url(),
                    protocol.setting())
                .env("TLOG_LEVEL", "info")
                .start()) {
      await()
          .atMost(Duration.ofSeconds(30))
          .untilAsserted(
              () ->
                  assertThat(backend.logs())
                      .as("%s", program)
                      .extracting(log -> log.getBody().getStringValue().strip())
                      .containsExactlyInAnyOrder(
                          "through tlog", "while slf4j starts", "password=<hidden>", "last"));
    }
  }
}
