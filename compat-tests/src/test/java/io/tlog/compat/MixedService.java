package io.tlog.compat;

import io.opentelemetry.api.GlobalOpenTelemetry;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.context.Scope;
import io.opentelemetry.exporter.otlp.http.logs.OtlpHttpLogRecordExporter;
import io.opentelemetry.exporter.otlp.http.metrics.OtlpHttpMetricExporter;
import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporter;
import io.opentelemetry.instrumentation.jdbc.datasource.JdbcTelemetry;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.logs.export.BatchLogRecordProcessor;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.export.PeriodicMetricReader;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.otel.OtelBridge;
import io.tlog.otel.TlogLogRecordProcessor;
import io.tlog.otel.TlogMetricExporter;
import io.tlog.otel.TlogSpanProcessor;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.h2.jdbcx.JdbcDataSource;
import org.slf4j.LoggerFactory;

/**
 * A service that uses tlog, OpenTelemetry's API, SLF4J and instrumented JDBC in each request. Its
 * arguments are where its OpenTelemetry comes from, and then the fate of each request.
 */
final class MixedService {
  private MixedService() {}

  public static void main(String[] arguments) throws Exception {
    OpenTelemetry otel =
        switch (arguments[0]) {
          case "code" -> inCode();
          case "configured" -> AutoConfiguredOpenTelemetrySdk.initialize().getOpenTelemetrySdk();
          default -> GlobalOpenTelemetry.get();
        };
    if (System.getProperty("otel.appender") != null) {
      Class.forName(System.getProperty("otel.appender"))
          .getMethod("install", OpenTelemetry.class)
          .invoke(null, otel);
    }
    JdbcDataSource database = new JdbcDataSource();
    database.setURL("jdbc:h2:mem:shop");
    DataSource traced = JdbcTelemetry.create(otel).wrap(database);
    Tlog.info("started");
    for (String fate : List.of(arguments).subList(1, arguments.length)) {
      serve(otel, traced, fate);
    }
  }

  private static void serve(OpenTelemetry otel, DataSource database, String fate)
      throws SQLException {
    org.slf4j.Logger slf4j = LoggerFactory.getLogger("shop");
    var request =
        otel.getTracer("shop.http")
            .spanBuilder("request")
            .setSpanKind(SpanKind.SERVER)
            .setAttribute("url.path", "/" + fate)
            .startSpan();
    try (Scope scope = request.makeCurrent()) {
      slf4j.debug("held {}", fate);
      slf4j.info("slf4j {}", fate);
      otel.getLogsBridge().get("shop.http").logRecordBuilder().setBody("otel " + fate).emit();
      otel.getMeter("shop.http").counterBuilder("requests").build().add(1);
      try (Span span = Tlog.start("load", "fate", fate);
          Connection connection = database.getConnection();
          Statement query = connection.createStatement()) {
        query.execute("SELECT 1");
        span.info("tlog " + fate);
        Tlog.counter("orders", "").observe(2);
      }
      if (fate.equals("error")) {
        slf4j.error("failed");
      }
      if (!fate.equals("well")) {
        request.setStatus(StatusCode.ERROR);
      }
    } finally {
      request.end();
    }
  }

  /** It obeys the same two variables as autoconfigure, so that one table can drive all set-ups. */
  private static OpenTelemetry inCode() {
    Resource resource =
        Resource.getDefault().toBuilder()
            .put("service.name", "shop")
            .put("team", "tea")
            .setSchemaUrl("https://opentelemetry.io/schemas/1.30.0")
            .build();
    var traces =
        SdkTracerProvider.builder()
            .setResource(resource)
            .addSpanProcessor(TlogSpanProcessor.create());
    var logs =
        SdkLoggerProvider.builder()
            .setResource(resource)
            .addLogRecordProcessor(TlogLogRecordProcessor.create());
    var meters =
        SdkMeterProvider.builder()
            .setResource(resource)
            .registerMetricReader(PeriodicMetricReader.create(TlogMetricExporter.create()));
    if (System.getenv("OTEL_TRACES_EXPORTER").contains("otlp")) {
      String url = System.getenv("OTEL_EXPORTER_OTLP_ENDPOINT") + "/v1/";
      traces.addSpanProcessor(
          BatchSpanProcessor.builder(
                  OtlpHttpSpanExporter.builder().setEndpoint(url + "traces").build())
              .build());
      logs.addLogRecordProcessor(
          BatchLogRecordProcessor.builder(
                  OtlpHttpLogRecordExporter.builder().setEndpoint(url + "logs").build())
              .build());
      meters.registerMetricReader(
          PeriodicMetricReader.create(
              OtlpHttpMetricExporter.builder().setEndpoint(url + "metrics").build()));
    }
    OpenTelemetrySdk sdk =
        OpenTelemetrySdk.builder()
            .setTracerProvider(traces.build())
            .setLoggerProvider(logs.build())
            .setMeterProvider(meters.build())
            .build();
    Runtime.getRuntime().addShutdownHook(new Thread(sdk::close));
    OtelBridge.install(sdk);
    return sdk;
  }

  /** Returns a declarative configuration with tlog, OpenTelemetry's OTLP exporters, or both. */
  static String yaml(String exporters, String url) {
    List<String> spans = new ArrayList<>();
    List<String> logs = new ArrayList<>();
    List<String> metrics = new ArrayList<>();
    if (exporters.contains("tlog")) {
      spans.add("{tlog: {}}");
      logs.add("{tlog: {}}");
      metrics.add("{periodic: {exporter: {tlog: {}}}}");
    }
    if (exporters.contains("otlp")) {
      String exporter = "{%s: {exporter: {otlp_http: {endpoint: '" + url + "/v1/%s'}}}}";
      spans.add(exporter.formatted("batch", "traces"));
      logs.add(exporter.formatted("batch", "logs"));
      metrics.add(exporter.formatted("periodic", "metrics"));
    }
    return """
        file_format: "1.0"
        resource: {attributes: [{name: service.name, value: shop}, {name: team, value: tea}]}
        tracer_provider: {processors: %s}
        logger_provider: {processors: %s}
        meter_provider: {readers: %s}
        """
        .formatted(spans, logs, metrics);
  }
}
