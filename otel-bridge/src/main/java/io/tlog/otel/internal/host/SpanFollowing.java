package io.tlog.otel.internal.host;

import io.opentelemetry.api.OpenTelemetry;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.TraceListener;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.support.Notices;
import io.tlog.otel.internal.api.SdkWatcher;
import io.tlog.otel.internal.sdk.HoldProcessor;
import io.tlog.otel.internal.sdk.HostSampler;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Has a host's own spans follow a pipeline's hold and {@code TLOG_SKIP}.
 *
 * <p>That takes two parts in the SDK: a processor that sees spans fail, and a sampler that skips
 * spans, or records those that are not sampled without exporting them. Autoconfigure lets us add
 * both. An SDK from code or from a YAML file has no such hook, so there they are set in its fields,
 * and only once a hold or a skip is on. Under the Java agent, the extension's copy of tlog has the
 * parts, and tells this copy.
 *
 * <p>A processor alone would not do, because a span that the sampler drops reaches no processor.
 * Users could wrap their sampler themselves, but they would forget to.
 */
public final class SpanFollowing {
  private final SdkSurvey sdk;
  private final TracingHost pipeline;
  private final @Nullable SdkWatcher extension;
  private @Nullable Boolean following;

  SpanFollowing(SdkSurvey sdk, TracingHost pipeline) {
    this.sdk = sdk;
    this.pipeline = pipeline;
    extension =
        sdk.named("HoldProcessor")
            .filter(part -> !(part.object() instanceof SdkWatcher))
            .map(part -> part.as(SdkWatcher.class))
            .findFirst()
            .orElse(null);
  }

  /** Adds the parts that the SDK lacks, for the process's loggers. */
  public static void install(OpenTelemetry host, TracingHost process) {
    new SpanFollowing(new SdkSurvey(host), process).start();
  }

  @Nullable SdkWatcher extension() {
    return extension;
  }

  synchronized boolean start() {
    if (following == null) {
      following = false;
      try {
        following =
            extension != null
                ? forwardFrom(extension)
                : sdk.named("TracerSharedState").allMatch(state -> addTo(state.object()));
      } catch (RuntimeException | LinkageError e) {
        Notices.warn("cannot follow", "the spans of OpenTelemetry's SDK", e);
      }
    }
    return following;
  }

  private boolean forwardFrom(SdkWatcher watcher) {
    watcher.forward(() -> pipeline.hold() != null, this::take);
    return true;
  }

  private void take(long[] step) {
    TraceListener hold = pipeline.hold();
    if (hold != null) {
      Frame span =
          new Frame(
              step[SdkWatcher.TRACE_HIGH],
              step[SdkWatcher.TRACE_LOW],
              step[SdkWatcher.SPAN],
              (int) step[SdkWatcher.FLAGS],
              "");
      if (step[SdkWatcher.ELAPSED] < 0) {
        hold.started(span, step[SdkWatcher.MARK] != 0);
      } else {
        hold.finished(span, step[SdkWatcher.MARK] != 0, step[SdkWatcher.ELAPSED]);
      }
    }
  }

  /** Such a processor would export the spans that are recorded only for the hold. */
  static boolean exportsUnsampled(SdkSurvey sdk) {
    return Stream.concat(sdk.named("BatchSpanProcessor"), sdk.named("SimpleSpanProcessor"))
        .anyMatch(
            part -> Boolean.TRUE.equals(SdkSurvey.field(part.object(), "exportUnsampledSpans")));
  }

  private boolean addTo(Object state) {
    // The agent's SDK has classes of its own, which ours cannot implement.
    if (JavaAgent.isRunning()
        && !JavaAgent.isInExtension()
        && String.valueOf(state.getClass().getClassLoader()).contains(".javaagent.")) {
      return false;
    }
    boolean watched =
        sdk.named("HoldProcessor")
            .anyMatch(part -> part.as(SdkWatcher.class).serves(pipeline.identity()));
    boolean exportsUnsampled = exportsUnsampled(sdk);
    if (exportsUnsampled && pipeline.hold() != null) {
      Notices.tell(
          "a span that is not sampled does not release held logs, because the SDK is set to export all spans that it records");
    }
    return (watched
            || SdkSurvey.replace(
                state,
                "activeSpanProcessor",
                processor -> HoldProcessor.before(processor, pipeline)))
        && SdkSurvey.replace(
            state, "sampler", sampler -> HostSampler.around(sampler, pipeline, !exportsUnsampled));
  }
}
