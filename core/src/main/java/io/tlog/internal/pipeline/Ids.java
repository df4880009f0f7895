package io.tlog.internal.pipeline;

import io.tlog.Id;
import io.tlog.internal.export.ExportingSink;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.span.OpenSpan;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives a new span its ids and flags. */
final class Ids implements Host.Ids {

  private final @Nullable Supplier<Id> source;

  private final ExportingSink.@Nullable Sampler sampler;

  private final boolean skips;

  Ids(@Nullable Supplier<Id> source, ExportingSink.@Nullable Sampler sampler, boolean skips) {
    this.skips = skips;
    this.source = source;
    this.sampler = sampler;
  }

  @Override
  public OpenSpan newSpan(Host host, @Nullable Frame parent) {
    boolean root = parent == null || !parent.isValid();
    Frame above = parent == null || root ? Frame.NONE : parent;
    Id trace = root ? supplied() : null;
    long high = !root ? above.traceHigh : trace != null ? trace.high() : random();
    long low = !root ? above.traceLow : trace != null ? trace.low() : random();
    int flags =
        !root
            ? above.flags & 0xFF
            : trace != null ? EventView.SAMPLED : EventView.SAMPLED | EventView.RANDOM;
    if (skips) {
      flags &= ~EventView.SAMPLED;
    } else if (sampler != null) {
      flags =
          (flags & ~EventView.SAMPLED)
              | (sampler.samples(high, low, above.spanId, above.flags) ? EventView.SAMPLED : 0);
    }
    Id span = supplied();
    return new OpenSpan(
        host,
        high,
        low,
        span != null && span.high() != 0 ? span.high() : random(),
        flags,
        above.traceState);
  }

  @Override
  public boolean skips() {
    return skips;
  }

  private @Nullable Id supplied() {
    if (source == null) {
      return null;
    }
    try {
      Id id = source.get();
      return id.high() == 0 && id.low() == 0 ? null : id;
    } catch (Throwable e) {
      Notices.warn(
          "id source", "the id source failed, so a random id is used: " + Notices.describe(e));
      return null;
    }
  }

  private static long random() {
    long id = ThreadLocalRandom.current().nextLong();
    return id == 0 ? 1 : id;
  }
}
