package canary;

import static net.logstash.logback.argument.StructuredArguments.kv;
import static net.logstash.logback.argument.StructuredArguments.raw;
import static net.logstash.logback.argument.StructuredArguments.v;
import static net.logstash.logback.marker.Markers.appendEntries;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.export.PeriodicMetricReader;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import io.tlog.Level;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.Values;
import io.tlog.jdk.TlogHandler;
import io.tlog.jdk.TlogLoggerFinder;
import io.tlog.otel.LogsMode;
import io.tlog.otel.OtelBridge;
import io.tlog.otel.TlogLogRecordProcessor;
import io.tlog.otel.TlogMetricExporter;
import io.tlog.otel.TlogSpanExporter;
import io.tlog.otel.TlogSpanProcessor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * Plants a distinct secret by each way in. It lists them in planted.txt, and what a host's
 * OpenTelemetry was given in host.txt.
 */
public final class Canary {
  private static final Random RANDOM = new Random(22);
  private static final List<String> PLANTED = new ArrayList<>();

  record Login(String user, String password) {}

  record Session(int id, Login login) {}

  static final class Bean {
    private final String apiKey = word();

    @Override
    public String toString() {
      return "{\"user\":\"ann\",\"apiKey\":\"" + apiKey + "\"}";
    }
  }

  private static String plant(String secret) {
    PLANTED.add(secret);
    return secret;
  }

  private static String digits(int count) {
    return RANDOM.ints(count, 0, 10).mapToObj(Integer::toString).collect(Collectors.joining());
  }

  /** Only a key can tell that this is a secret. */
  private static String word() {
    return plant("k" + digits(10) + "z");
  }

  private static String card() {
    String number = "4" + digits(14);
    int sum = 0;
    for (int i = 0; i < number.length(); i++) {
      int digit = (number.charAt(i) - '0') * (2 - i % 2);
      sum += digit > 9 ? digit - 9 : digit;
    }
    return plant(number + (10 - sum % 10) % 10);
  }

  /** One value for each mask, and one for the user's pattern. */
  private static String text() {
    return String.join(
        " ",
        word() + "@example.com",
        card(),
        "Bearer " + word(),
        "eyJhbGciOiJIUzI1NiJ9." + word() + ".c2ln",
        "db://app:" + word() + "@db",
        plant("SSN-" + digits(9)));
  }

  private static Exception error() {
    Exception error = new IllegalStateException(text(), new IOException(text()));
    error.addSuppressed(new ArithmeticException(text()));
    return error;
  }

  private static Attributes attributes() {
    return Attributes.builder()
        .put("password", word())
        .put("note", text())
        .put("all", text(), "x")
        .build();
  }

  public static void main(String[] arguments) throws Exception {
    Tlog.setLabels("service", "canary", "api_key", word(), "owner", text());
    TlogHandler.install();
    // gRPC's Netty would start SLF4J on another thread, and until that is done SLF4J drops the MDC.
    LoggerFactory.getILoggerFactory();
    own();
    slf4j();
    jdk();
    held();
    processors();
    bridge();
    notice();
    Files.write(Path.of("planted.txt"), PLANTED);
  }

  private static void own() {
    Tlog.trace(text(), "password", word(), "note", text(), "map", Map.of(text(), List.of(text())));
    Tlog.debug("{} password: {}", text(), word());
    Tlog.info("objects", "session", new Session(1, new Login("ann", word())), "bean", new Bean());
    Tlog.printf("%s %s secret='%s'", new Bean(), text(), word());
    Tlog.at(Level.WARN)
        .put("auth_token", word())
        .put("late", Values.format("%s", new Bean()))
        .log();
    Tlog.with("cookie", word(), "bound", text()).error("failed", error());
    Tlog.counter("logins", "").observe(1, "authorization", word(), "who", text());
    try (Span span = Tlog.start(text(), "secret_key", word(), "note", text())) {
      span.inherit("inherited", text()).set("id_token", word()).fail(text());
      Tlog.span("linked").link(span.context(), "why", text()).start().finish("err", error());
    }
  }

  private static void slf4j() {
    org.slf4j.Logger log = LoggerFactory.getLogger("canary");
    MDC.put("access_token", word());
    MDC.put("user", text());
    log.trace(
        "{} {} Authorization: {}", text(), List.of(new Login("ann", word())), word(), error());
    MDC.clear();
    log.atDebug()
        .addKeyValue("passwd", word())
        .addKeyValue("bean", new Bean())
        .addKeyValue("note", text())
        .log(text());
    log.info(
        appendEntries(Map.of("secret", word())),
        "{} {}",
        kv("note", text()),
        v("password", word()),
        raw("body", "{\"password\":\"" + word() + "\"}"));
  }

  private static void jdk() {
    java.util.logging.Logger.getLogger("canary")
        .log(
            java.util.logging.Level.FINEST,
            "{0} {1} password={2}",
            new Object[] {text(), new Bean(), word()});
    System.Logger system = new TlogLoggerFinder().getLogger("canary", Canary.class.getModule());
    system.log(System.Logger.Level.TRACE, "{0} password={1}", new Login("ann", word()), word());
    system.log(System.Logger.Level.INFO, new Bean());
    system.log(System.Logger.Level.ERROR, text(), error());
  }

  private static void held() {
    try (Span span = Tlog.start("request")) {
      LoggerFactory.getLogger("held").debug("{} {}", text(), new Login("ann", word()));
      span.error("releases");
    }
  }

  private static void processors() {
    for (var spans :
        List.of(
            TlogSpanProcessor.create(), SimpleSpanProcessor.create(TlogSpanExporter.create()))) {
      try (OpenTelemetrySdk sdk =
          OpenTelemetrySdk.builder()
              .setTracerProvider(SdkTracerProvider.builder().addSpanProcessor(spans).build())
              .setLoggerProvider(
                  SdkLoggerProvider.builder()
                      .addLogRecordProcessor(TlogLogRecordProcessor.create())
                      .build())
              .setMeterProvider(
                  SdkMeterProvider.builder()
                      .registerMetricReader(
                          PeriodicMetricReader.create(TlogMetricExporter.create()))
                      .build())
              .build()) {
        sdk.getTracer("sdk")
            .spanBuilder(text())
            .setAllAttributes(attributes())
            .startSpan()
            .setAttribute(AttributeKey.stringKey("late"), text())
            .addEvent(text(), attributes())
            .recordException(error())
            .setStatus(StatusCode.ERROR, text())
            .end();
        sdk.getLogsBridge()
            .get("sdk")
            .logRecordBuilder()
            .setBody(text())
            .setAllAttributes(attributes())
            .emit();
        sdk.getMeter("sdk").counterBuilder("sdk.logins").build().add(1, attributes());
      }
    }
  }

  private static void bridge() throws IOException {
    List<String> given = new ArrayList<>();
    OpenTelemetrySdk host =
        OpenTelemetrySdk.builder()
            .setLoggerProvider(
                SdkLoggerProvider.builder()
                    .addLogRecordProcessor(
                        (context, log) -> given.add(log.toLogRecordData().toString()))
                    .build())
            .build();
    try (OtelBridge bridge = OtelBridge.install(host, LogsMode.BOTH);
        Span span = Tlog.start(text(), "password", word(), "note", text())) {
      span.error(text(), "secret", word(), "note", text(), error());
      given.add(io.opentelemetry.api.trace.Span.current().toString());
    }
    Files.write(Path.of("host.txt"), given);
  }

  /** A notice quotes what a sink throws. */
  private static void notice() throws Exception {
    String secret = text();
    try (AutoCloseable added =
        Tlog.addSink(
            (event, offset, length) -> {
              throw new IOException(secret);
            })) {
      Tlog.info(secret);
    }
  }
}
