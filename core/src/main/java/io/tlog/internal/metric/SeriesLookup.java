package io.tlog.internal.metric;

import io.tlog.internal.encode.Encoder;
import io.tlog.internal.span.Frame;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.wire.Limits;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a metric's series from the pairs of a call, without encoding them.
 *
 * <p>It is a small cache in front of the {@link Instrument}, keyed by the pairs themselves if they
 * are short strings, integers, booleans or enums. Entries are immutable, so threads may race on the
 * table; a lost entry costs one slow look-up. It serves one {@link MetricContext}.
 */
public final class SeriesLookup {
  private static final int PROBES = 4;
  private static final int LONGEST_TEXT = 256;

  /** A metric object that is used once must stay small. */
  private static final int MISSES_BEFORE_USE = 2;

  private static final @Nullable Entry[] UNUSED = new Entry[1];

  public final MetricContext context;
  private final boolean toHost;
  private final @Nullable Instrument instrument;
  private final byte[] bound;
  private @Nullable Series withNoPairs;
  private @Nullable Entry[] table = UNUSED;
  private int misses;

  private static final class Entry {
    final int hash;
    final Object[] pairs;
    final Series series;

    Entry(int hash, Object[] pairs, Series series) {
      this.hash = hash;
      this.pairs = pairs;
      this.series = series;
    }
  }

  private SeriesLookup(MetricContext context, @Nullable Instrument instrument, byte[] bound) {
    this.context = context;
    this.instrument = instrument;
    this.bound = bound;
    toHost = context.toHost();
  }

  /** Returns the look-up for a metric whose values all have these encoded attributes. */
  @SuppressWarnings("ReferenceEquality") // Each change of the settings makes a new context.
  public static SeriesLookup of(MetricContext context, Descriptor metric, byte[] bound) {
    Instrument instrument = context.registry().instrument(metric);
    SeriesLookup shared = instrument == null || bound.length > 0 ? null : instrument.unbound;
    if (shared != null && shared.context == context) {
      return shared;
    }
    SeriesLookup made = new SeriesLookup(context, instrument, bound);
    if (instrument != null && bound.length == 0) {
      instrument.unbound = made;
    }
    return made;
  }

  public void observe(double value, @Nullable Frame frame) {
    Series series = withNoPairs;
    if (series == null) {
      series = resolve(new Object[0]);
      withNoPairs = series;
    }
    add(series, value, frame, toHost);
  }

  /** Returns what whole values with no pairs can be added to under these settings, if anything. */
  public @Nullable WholeSum direct(Object settings) {
    Series series = withNoPairs;
    return series == null || toHost ? null : series.direct(settings);
  }

  /** The host is left out for a value that it has already. */
  public void observe(
      double value,
      @Nullable Object @Nullable [] pairs,
      @Nullable Frame frame,
      boolean hostWantsIt) {
    add(pairs == null ? resolve(pairs) : find(pairs), value, frame, toHost && hostWantsIt);
  }

  private void add(
      @Nullable Series series, double value, @Nullable Frame frame, boolean alsoToHost) {
    if (series != null) {
      series.observe(value, frame, context, alsoToHost);
    } else {
      context.registry().refuse("there are more metrics than the limit allows");
    }
  }

  /** Has the value read at each collection, until the result is run. */
  public Runnable watch(DoubleSupplier value) {
    Series series = resolve(new Object[0]);
    if (series == null) {
      throw new IllegalStateException("there are more metrics than the limit allows");
    }
    return context.registry().watch(series, value);
  }

  private @Nullable Series find(@Nullable Object[] pairs) {
    int hash = 0;
    for (Object item : pairs) {
      if (item instanceof String text) {
        hash = hash * 31 + text.hashCode();
      } else if (item instanceof Integer
          || item instanceof Long
          || item instanceof Boolean
          || item instanceof Enum) {
        hash = hash * 31 + item.hashCode();
      } else {
        return resolve(pairs);
      }
    }
    hash = (hash * 0x9E3779B9) >>> 12;
    @Nullable Entry[] entries = table;
    for (int probe = 0; probe < PROBES; probe++) {
      Entry entry = entries[(hash + probe) & (entries.length - 1)];
      if (entry != null && entry.hash == hash && areSame(entry.pairs, pairs)) {
        return entry.series;
      }
    }
    return remember(hash, pairs.clone());
  }

  private static boolean areSame(Object[] known, @Nullable Object[] pairs) {
    if (known.length != pairs.length) {
      return false;
    }
    for (int i = 0; i < known.length; i++) {
      if (known[i] != pairs[i] && !known[i].equals(pairs[i])) {
        return false;
      }
    }
    return true;
  }

  private @Nullable Series remember(int hash, Object[] pairs) {
    Series series = resolve(pairs);
    if (series == null
        || ++misses < MISSES_BEFORE_USE
        || Stream.of(pairs)
            .anyMatch(item -> item instanceof String text && text.length() > LONGEST_TEXT)) {
      return series;
    }
    if (table == UNUSED
        || (misses > table.length / 2 && table.length < 4 * series.instrument.size())) {
      table = new Entry[Math.max(8, 2 * table.length)];
      misses = MISSES_BEFORE_USE;
    }
    @Nullable Entry[] entries = table;
    int probe = 0;
    while (probe < PROBES && entries[(hash + probe) & (entries.length - 1)] != null) {
      probe++;
    }
    entries[(hash + (probe < PROBES ? probe : misses & (PROBES - 1))) & (entries.length - 1)] =
        new Entry(hash, pairs, series);
    return series;
  }

  private @Nullable Series resolve(@Nullable Object @Nullable [] pairs) {
    if (instrument == null) {
      return null;
    }
    Stacks.requireRoom();
    Encoder encoder = new Encoder();
    encoder.reset(context.hiding(), Limits.LABEL_BYTES);
    encoder.out.addFields(bound);
    encoder.pairs(pairs);
    return instrument.series(encoder.out.toArray(), context.clock());
  }
}
