package io.tlog.internal.config;

import io.tlog.internal.support.Environment;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.support.Libraries;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** Reports OpenTelemetry's standard variables where nothing in the process will obey them. */
final class OtelVariables {
  private static final Environment ENVIRONMENT = Environment.PROCESS;
  private static final List<String> SIGNALS = List.of("TRACES", "LOGS", "METRICS");
  private static final AtomicBoolean TOLD = new AtomicBoolean();

  private OtelVariables() {}

  /**
   * Whether something besides tlog may read the variables. It is slow, so ask only about one that
   * is set.
   */
  static boolean haveOtherReader() {
    ClassLoader loader = OtelVariables.class.getClassLoader();
    return JavaAgent.isRunning()
        || JavaAgent.isInExtension()
        || (loader != null
            && loader.getResource(
                    "io/opentelemetry/sdk/autoconfigure/AutoConfiguredOpenTelemetrySdk.class")
                != null);
  }

  static void reportIdle(List<String> destinations) {
    if (!isAnySet() || TOLD.get()) {
      return;
    }
    boolean otlp = destinations.stream().anyMatch(ProcessOutputs::isOtlp);
    boolean alone = !haveOtherReader();
    List<String> idle = new ArrayList<>();
    if (alone) {
      addThoseOfTheSdk(idle, otlp);
    }
    // Under the agent, both copies of tlog would say it.
    if (otlp && (alone || JavaAgent.isInExtension() || !JavaAgent.isRunning())) {
      for (String[] batching : new String[][] {{"TRACES", "BSP"}, {"LOGS", "BLRP"}}) {
        if (alone || exporters(batching[0]).equals(List.of("tlog"))) {
          add(
              idle,
              "the otlp destination has its own batches, and the options queue and timeout",
              Stream.of(
                      "SCHEDULE_DELAY", "EXPORT_TIMEOUT", "MAX_QUEUE_SIZE", "MAX_EXPORT_BATCH_SIZE")
                  .map(name -> "OTEL_" + batching[1] + "_" + name));
        }
      }
    }
    if (!idle.isEmpty() && TOLD.compareAndSet(false, true)) {
      Notices.tell("these OpenTelemetry variables have no effect: " + String.join("; ", idle));
    }
  }

  private static void addThoseOfTheSdk(List<String> idle, boolean otlp) {
    add(
        idle,
        "only an SDK reads it",
        Stream.of("OTEL_CONFIG_FILE", "OTEL_EXPERIMENTAL_CONFIG_FILE"));
    add(
        idle,
        "the address is in the destination prometheus://host:port",
        Stream.of("OTEL_EXPORTER_PROMETHEUS_HOST", "OTEL_EXPORTER_PROMETHEUS_PORT"));
    add(idle, "tlog does not send to Zipkin", Stream.of("OTEL_EXPORTER_ZIPKIN_ENDPOINT"));
    add(
        idle,
        "TLOG_OUTPUT chooses the destinations, and their option only the signals",
        SIGNALS.stream()
            .filter(
                signal ->
                    !exporters(signal).equals(List.of("tlog"))
                        && !exporters(signal).equals(List.of(otlp ? "otlp" : "none")))
            .map(signal -> "OTEL_" + signal + "_EXPORTER"));
    if (otlp) {
      add(
          idle,
          "tlog does not have it",
          Stream.of("OTEL_LOG_LEVEL", "OTEL_ENTITIES", "OTEL_METRIC_EXPORT_TIMEOUT"));
    } else if (!Libraries.hasSpringStarter()) {
      // Boot's own exporters read the endpoints too.
      add(
          idle,
          "TLOG_OUTPUT names no otlp destination",
          Stream.concat(Stream.of(""), SIGNALS.stream().map(signal -> signal + "_"))
              .map(signal -> "OTEL_EXPORTER_OTLP_" + signal + "ENDPOINT"));
    }
  }

  /** This spares the start-up of most programs all the rest. */
  private static boolean isAnySet() {
    for (Set<String> names :
        List.of(
            System.getenv().keySet(),
            System.getProperties().stringPropertyNames(),
            Environment.keysInFile(),
            Environment.keysOfFramework())) {
      for (String name : names) {
        if (name.regionMatches(true, 0, "otel", 0, 4)) {
          return true;
        }
      }
    }
    return Environment.hasHost();
  }

  private static List<String> exporters(String signal) {
    return Text.split(Text.keyword(ENVIRONMENT.get("OTEL_" + signal + "_EXPORTER")), ',');
  }

  private static void add(List<String> idle, String why, Stream<String> variables) {
    List<String> set = variables.filter(name -> !ENVIRONMENT.get(name).isEmpty()).toList();
    if (!set.isEmpty()) {
      idle.add(String.join(", ", set) + " (" + why + ")");
    }
  }
}
