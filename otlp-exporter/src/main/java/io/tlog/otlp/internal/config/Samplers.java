package io.tlog.otlp.internal.config;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.TraceId;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import io.opentelemetry.sdk.trace.samplers.SamplingDecision;
import io.tlog.internal.export.ExportingSink;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Text;
import io.tlog.otel.internal.api.SpanContexts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Has OpenTelemetry's own samplers decide, so that services with and without tlog agree. */
public final class Samplers {
  private static final String DEFAULT = "parentbased_always_on";

  private Samplers() {}

  static ExportingSink.@Nullable Sampler fromEnvironment(Environment environment) {
    String name = environment.read("OTEL_TRACES_SAMPLER", Samplers::checked, DEFAULT);
    return of(
        name,
        name.endsWith("ratio")
            ? environment.read("OTEL_TRACES_SAMPLER_ARG", Samplers::ratio, 1.0)
            : 1);
  }

  /** Returns null for the default, which is what tlog does by itself. */
  public static ExportingSink.@Nullable Sampler of(String text, double ratio) {
    String name = checked(text);
    if (name.equals(DEFAULT)) {
      return null;
    }
    Sampler root =
        name.endsWith("ratio")
            ? Sampler.traceIdRatioBased(ratio)
            : name.endsWith("on") ? Sampler.alwaysOn() : Sampler.alwaysOff();
    Sampler sampler = name.startsWith("parentbased") ? Sampler.parentBased(root) : root;
    return (high, low, parentId, parentFlags) -> {
      Context context =
          parentId != 0
              ? Context.root()
                  .with(Span.wrap(SpanContexts.of(high, low, parentId, parentFlags, "")))
              : Context.root();
      return samples(sampler, context, high, low);
    };
  }

  static boolean samples(Sampler sampler, Context parent, long traceHigh, long traceLow) {
    return sampler
            .shouldSample(
                parent,
                TraceId.fromLongs(traceHigh, traceLow),
                "",
                SpanKind.INTERNAL,
                Attributes.empty(),
                List.of())
            .getDecision()
        == SamplingDecision.RECORD_AND_SAMPLE;
  }

  public static double ratio(String text) {
    if (!text.strip().matches("(\\d+\\.?\\d*|\\.\\d+)([eE]-?\\d+)?")
        || Double.parseDouble(text) > 1) {
      throw new IllegalArgumentException(Text.quote(text) + " is not a ratio from 0 to 1");
    }
    return Double.parseDouble(text);
  }

  private static String checked(String name) {
    return Text.oneOf(
        name,
        "always_on",
        "always_off",
        "traceidratio",
        DEFAULT,
        "parentbased_always_off",
        "parentbased_traceidratio");
  }
}
