package io.tlog.internal.span;

import io.tlog.Id;
import io.tlog.internal.process.Notices;
import io.tlog.internal.wire.EventView;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives a new span its ids and flags. */
public final class Ids {
  public static final Ids RANDOM = new Ids(null);

  private final @Nullable Supplier<Id> source;

  public Ids(@Nullable Supplier<Id> source) {
    this.source = source;
  }

  public OpenSpan newSpan(Host host, @Nullable Frame parent, @Nullable Sampler sampler) {
    boolean root = parent == null || !parent.isValid();
    Frame above = parent == null || root ? Frame.NONE : parent;
    Id trace = root ? supplied() : null;
    long high = !root ? above.traceHigh : trace != null ? trace.high() : random();
    long low = !root ? above.traceLow : trace != null ? trace.low() : random();
    int flags = root ? EventView.SAMPLED : above.flags & 0xFF;
    if (sampler != null) {
      flags =
          (flags & ~EventView.SAMPLED)
              | (sampler.samples(above, high, low) ? EventView.SAMPLED : 0);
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
