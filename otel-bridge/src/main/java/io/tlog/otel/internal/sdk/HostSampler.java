package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.TraceState;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.trace.data.LinkData;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import io.opentelemetry.sdk.trace.samplers.SamplingDecision;
import io.opentelemetry.sdk.trace.samplers.SamplingResult;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.Skips;
import io.tlog.internal.support.Environment;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Stands around a host's sampler, for {@code TLOG_SKIP} and the hold.
 *
 * <p>A span that is dropped reaches no processor, so nobody would see it fail. While logs are held,
 * such a span is recorded instead, and marked. It stays unsampled, so the SDK does not export it,
 * its headers say what they said before, and our processors leave it out.
 */
public final class HostSampler implements Sampler {
  private static final AttributeKey<Boolean> ONLY_FOR_HOLD =
      AttributeKey.booleanKey("tlog.only_for_hold");
  private static final Attributes MARK = Attributes.of(ONLY_FOR_HOLD, true);

  private final Sampler hosts;
  private final Supplier<@Nullable TracingHost> pipeline;
  private volatile boolean mayRecord;

  private HostSampler(Sampler hosts, Supplier<@Nullable TracingHost> pipeline, boolean mayRecord) {
    this.hosts = hosts;
    this.pipeline = pipeline;
    this.mayRecord = mayRecord;
  }

  /** For the process's loggers. It starts tlog only if there is something to skip. */
  public static Sampler around(Sampler hosts) {
    if (!Environment.PROCESS.get("TLOG_SKIP").isEmpty()) {
      Tlog.logger();
    }
    return new HostSampler(hosts, TracingHost::ofProcessIfStarted, true);
  }

  /** For a sampler that was read from the SDK. */
  public static Object around(Object hosts, TracingHost pipeline, boolean mayRecord) {
    for (Object inner = hosts; inner instanceof HostSampler own; inner = own.hosts) {
      TracingHost served = own.pipeline.get();
      if (served != null && served.identity() == pipeline.identity()) {
        if (!mayRecord) {
          own.neverRecord();
        }
        return hosts;
      }
    }
    return new HostSampler((Sampler) hosts, () -> pipeline, mayRecord);
  }

  /** For an SDK that would export the spans that are recorded only for the hold. */
  public void neverRecord() {
    mayRecord = false;
  }

  static boolean isOnlyForHold(
      SpanContext span, Function<AttributeKey<Boolean>, @Nullable Boolean> attributes) {
    return !span.isSampled() && attributes.apply(ONLY_FOR_HOLD) != null;
  }

  static boolean matches(Skips skips, String name, Attributes attributes) {
    return skips.matches(
        name,
        key ->
            attributes.asMap().entrySet().stream()
                .filter(each -> each.getKey().getKey().equals(key))
                .map(each -> each.getValue().toString())
                .findFirst()
                .orElse(null));
  }

  @Override
  public SamplingResult shouldSample(
      Context context,
      String traceId,
      String name,
      SpanKind kind,
      Attributes attributes,
      List<LinkData> links) {
    TracingHost tlog = pipeline.get();
    SamplingResult result =
        tlog != null
                && tlog.skips() != Skips.NONE
                && isSkipped(tlog.skips(), context, traceId, name, attributes)
            ? SamplingResult.drop()
            : hosts.shouldSample(context, traceId, name, kind, attributes, links);
    return result.getDecision() == SamplingDecision.DROP
            && mayRecord
            && HoldProcessor.isHolding(tlog)
        ? new OnlyForHold(result)
        : result;
  }

  private static boolean isSkipped(
      Skips skips, Context context, String traceId, String name, Attributes attributes) {
    SpanContext parent = Span.fromContext(context).getSpanContext();
    long trace = HexFormat.fromHexDigitsToLong(traceId, 16, 32);
    if (parent.isValid() && !parent.isRemote()) {
      return !parent.isSampled() && skips.remembers(trace);
    }
    boolean skipped = matches(skips, name, attributes);
    if (skipped) {
      skips.remember(trace);
    }
    return skipped;
  }

  private record OnlyForHold(SamplingResult dropped) implements SamplingResult {
    @Override
    public SamplingDecision getDecision() {
      return SamplingDecision.RECORD_ONLY;
    }

    @Override
    public Attributes getAttributes() {
      return MARK;
    }

    @Override
    public TraceState getUpdatedTraceState(TraceState parents) {
      return dropped.getUpdatedTraceState(parents);
    }
  }

  @Override
  public String getDescription() {
    return hosts.getDescription();
  }

  @Override
  public String toString() {
    return hosts.toString();
  }
}
