package io.tlog.internal.metric;

import io.tlog.internal.span.Frame;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The exemplars of one series: one for each bucket, or one in all.
 *
 * <p>Finding the current span costs more than adding a value. So after each collection only the
 * first few values look for one, and the search ends when one is found. Threads race on that state,
 * which at worst costs an exemplar.
 */
public class ExemplarSlots {
  private static final int TRIES = 64;
  private final @Nullable Exemplar[] exemplars;
  private final byte[] tries;

  public ExemplarSlots(int slots) {
    exemplars = new Exemplar[slots];
    tries = new byte[slots];
  }

  final void offerExemplar(int slot, double value, @Nullable Frame frame, MetricContext context) {
    if (wantsExemplar(slot)) {
      takeExemplar(slot, value, frame, context);
    }
  }

  public final boolean wantsExemplar(int slot) {
    return tries[slot] < TRIES;
  }

  /** With no frame, the value belongs to the current span. */
  public final void takeExemplar(
      int slot, double value, @Nullable Frame frame, MetricContext context) {
    Exemplar taken = Exemplar.take(value, frame, context);
    exemplars[slot] = Exemplar.better(exemplars[slot], taken);
    tries[slot] = (byte) (taken.span().isValid() ? TRIES : Math.min(TRIES, tries[slot] + 1));
  }

  /** Moves the exemplars to the tally, and begins a new search. */
  final Tally withExemplars(Tally tally) {
    System.arraycopy(exemplars, 0, tally.exemplars, 0, exemplars.length);
    Arrays.fill(exemplars, null);
    Arrays.fill(tries, (byte) 0);
    return tally;
  }

  /**
   * Returns the exemplars and begins a new search. They stay, because each destination reads them.
   */
  final List<Exemplar> latest() {
    Arrays.fill(tries, (byte) 0);
    return Stream.of(exemplars).filter(Objects::nonNull).toList();
  }
}
