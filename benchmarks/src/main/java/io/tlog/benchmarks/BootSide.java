package io.tlog.benchmarks;

import static java.util.Objects.requireNonNullElse;

import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** The sets of dependencies and properties with which the application in {@code boot} runs. */
enum BootSide {
  PLAIN("Logback, no tracing"),
  OTEL("Logback, Boot's OpenTelemetry starter and the appender"),
  TLOG("tlog's starter with `otlp`");

  /** Boot's own line, but with no ids on any side, so that all write the same bytes. */
  private static final String LINE =
      "%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %5p --- [%15.15t] %-40.40logger{39} : %m%n";

  final String title;

  BootSide(String title) {
    this.title = title;
  }

  Child jvm(String endpoint) {
    Path jar =
        Project.path("benchmarks/boot/" + name().toLowerCase(Locale.ROOT) + "/target/app.jar");
    String extra = requireNonNullElse(System.getenv("BOOT_JVM_" + name()), "").strip();
    // The heap is small enough for each round to have its share of collections. A compiler's
    // thread must not end, because its time would then vanish from the sums.
    return Child.java(
            "-Xms256m", "-Xmx256m", "-XX:+AlwaysPreTouch", "-XX:-UseDynamicNumberOfCompilerThreads")
        .arguments((Object[]) (extra.isEmpty() ? new String[0] : extra.split("\\s+", -1)))
        .arguments(
            "-jar",
            jar,
            "--spring.application.name=orders",
            "--server.address=127.0.0.1",
            "--server.port=0",
            "--server.tomcat.max-keep-alive-requests=-1",
            "--server.tomcat.keep-alive-timeout=-1",
            "--logging.pattern.console=" + LINE)
        .arguments(export(endpoint).toArray());
  }

  private List<String> export(String endpoint) {
    return switch (this) {
      case PLAIN -> List.of();
      // The SDK's usual queues would drop events at this rate.
      case OTEL ->
          List.of(
              "--management.tracing.sampling.probability=1.0",
              "--management.opentelemetry.tracing.export.otlp.endpoint=" + endpoint + "/v1/traces",
              "--management.opentelemetry.logging.export.otlp.endpoint=" + endpoint + "/v1/logs",
              "--management.otlp.metrics.export.url=" + endpoint + "/v1/metrics",
              "--management.opentelemetry.tracing.export.max-queue-size=32768",
              "--management.opentelemetry.logging.export.max-queue-size=65536");
      case TLOG ->
          List.of(
              "--tlog.output=stdout?only=logs,otlp",
              "--otel.exporter.otlp.endpoint=" + endpoint,
              "--otel.exporter.otlp.protocol=http/protobuf");
    };
  }
}
