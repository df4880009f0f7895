package io.tlog.otlp.internal.config;

import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import io.tlog.internal.support.Text;

/** Which traces {@code TLOG_KEEP} keeps. */
public record KeepRules(boolean errors, long slowNanos, Sampler ratio) {
  public static final KeepRules EVERYTHING = new KeepRules(true, 0, Sampler.alwaysOn());

  public static KeepRules parse(String text) {
    boolean errors = false;
    long slow = Long.MAX_VALUE;
    Sampler ratio = Sampler.alwaysOff();
    for (String rule : Text.split(Text.keyword(text), ',')) {
      if (rule.equals("errors")) {
        errors = true;
      } else if (rule.startsWith("slow:")) {
        slow = Text.duration(rule.substring(5)).toNanos();
      } else if (rule.startsWith("ratio:")) {
        ratio = Sampler.traceIdRatioBased(Samplers.ratio(rule.substring(6)));
      } else {
        throw new IllegalArgumentException(
            Text.quote(rule) + " is not errors, slow:500ms or ratio:0.01");
      }
    }
    return Text.split(text, ',').isEmpty() ? EVERYTHING : new KeepRules(errors, slow, ratio);
  }

  public boolean keepsEverything() {
    return slowNanos == 0;
  }

  public boolean isInRatio(long traceHigh, long traceLow) {
    return Samplers.samples(ratio, Context.root(), traceHigh, traceLow);
  }

  public boolean hasRatio() {
    return !ratio.equals(Sampler.alwaysOn()) && !ratio.equals(Sampler.alwaysOff());
  }
}
