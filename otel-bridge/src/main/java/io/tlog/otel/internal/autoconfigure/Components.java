package io.tlog.otel.internal.autoconfigure;

import static java.util.stream.Collectors.joining;

import io.opentelemetry.api.incubator.config.DeclarativeConfigProperties;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.spi.internal.AutoConfigureListener;
import io.opentelemetry.sdk.autoconfigure.spi.internal.ComponentProvider;
import io.opentelemetry.sdk.logs.LogRecordProcessor;
import io.opentelemetry.sdk.logs.export.LogRecordExporter;
import io.opentelemetry.sdk.metrics.export.MetricExporter;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.otel.TlogLogRecordExporter;
import io.tlog.otel.TlogLogRecordProcessor;
import io.tlog.otel.TlogSpanExporter;
import io.tlog.otel.TlogSpanProcessor;
import io.tlog.otel.internal.api.CoreVersion;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Makes {@code tlog} the name of processors and exporters in a declarative configuration file. Only
 * an SDK that reads such a file loads these, so the incubating API that they use stays optional.
 */
public abstract class Components implements ComponentProvider {
  /** Components that name the same output share its destinations, so that a file is opened once. */
  private static final Map<String, Logger> OUTPUTS = new HashMap<>();

  private final Class<?> type;
  private final List<String> options;

  Components(Class<?> type, String... options) {
    this.type = type;
    this.options = Stream.concat(Stream.of("output"), Stream.of(options)).toList();
  }

  abstract Object create(Logger logger, DeclarativeConfigProperties config);

  @Override
  public final Object create(DeclarativeConfigProperties config) {
    CoreVersion.check();
    for (String key : config.getPropertyKeys()) {
      if (!options.contains(key)) {
        Notices.tell(
            "the option "
                + Text.quote(key)
                + " of tlog in the configuration file is not known, and is ignored; the known ones are: "
                + String.join(", ", options));
      }
    }
    return create(loggerFor(outputOf(config)), config);
  }

  private static String outputOf(DeclarativeConfigProperties config) {
    Object output = DeclarativeConfigProperties.toMap(config).get("output");
    return output instanceof List<?> several
        ? several.stream().map(String::valueOf).collect(joining(","))
        : Objects.toString(output, "").strip();
  }

  private static synchronized Logger loggerFor(String output) {
    boolean isTheProcessOutput =
        output.equals(Environment.PROCESS.get("TLOG_OUTPUT"))
            && Environment.PROCESS.get("TLOG_AGENT_OUTPUT").isEmpty();
    return output.isEmpty() || isTheProcessOutput
        ? Tlog.logger()
        : OUTPUTS.computeIfAbsent(output, TracingHost::loggerLikeTheProcess);
  }

  @Override
  public final Class<?> getType() {
    return type;
  }

  @Override
  public final String getName() {
    return AutoConfiguration.NAME;
  }

  /**
   * The SDK loads all providers, so this one hears of an SDK even if its file does not name tlog.
   */
  public static final class SpanProcessors extends Components implements AutoConfigureListener {
    public SpanProcessors() {
      super(SpanProcessor.class);
    }

    @Override
    Object create(Logger logger, DeclarativeConfigProperties config) {
      return TlogSpanProcessor.create(logger);
    }

    @Override
    public void afterAutoConfigure(OpenTelemetrySdk sdk) {
      ConfiguredSdk.join(sdk);
    }
  }

  public static final class SpanExporters extends Components {
    public SpanExporters() {
      super(SpanExporter.class);
    }

    @Override
    Object create(Logger logger, DeclarativeConfigProperties config) {
      return TlogSpanExporter.create(logger);
    }
  }

  public static final class LogProcessors extends Components {
    public LogProcessors() {
      super(LogRecordProcessor.class);
    }

    @Override
    Object create(Logger logger, DeclarativeConfigProperties config) {
      ConfiguredSdk.claimJulIfShared(logger);
      return TlogLogRecordProcessor.create(logger);
    }
  }

  public static final class LogExporters extends Components {
    public LogExporters() {
      super(LogRecordExporter.class);
    }

    @Override
    Object create(Logger logger, DeclarativeConfigProperties config) {
      ConfiguredSdk.claimJulIfShared(logger);
      return TlogLogRecordExporter.create(logger);
    }
  }

  public static final class MetricExporters extends Components {
    private static final String TEMPORALITY = "temporality_preference";
    private static final String HISTOGRAMS = "default_histogram_aggregation";

    public MetricExporters() {
      super(MetricExporter.class, TEMPORALITY, HISTOGRAMS);
    }

    @Override
    Object create(Logger logger, DeclarativeConfigProperties config) {
      return new TlogMetrics(logger, config.getString(TEMPORALITY), config.getString(HISTOGRAMS));
    }
  }
}
