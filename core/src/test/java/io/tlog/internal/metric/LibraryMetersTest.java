package io.tlog.internal.metric;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.internal.hide.Hiding;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.RecordSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LibraryMetersTest {
  private final MetricRegistry registry = new MetricRegistry(null);
  private final MetricContext context =
      new MetricContext(
          registry, Host.ofThreads(), false, EventClock.SYSTEM, Hiding.DEFAULT, true, false);
  private final MetricReader cumulative = reader(false, true);
  private final MetricReader delta = reader(true, true);
  private final MetricReader console = reader(false, false);
  private final AtomicLong total = new AtomicLong(5);

  @BeforeEach
  void connect() {
    registry.setReaders(List.of(cumulative, delta, console));
  }

  private MetricReader reader(boolean delta, boolean takesMeters) {
    return new MetricReader(
        registry,
        new MetricTotals.Preferences(delta, delta, false, MetricTotals.Exemplars.NONE),
        false,
        takesMeters,
        EventClock.SYSTEM,
        () -> EncodedPairs.NONE);
  }

  private LibraryMeters.Meter add(
      MetricType type, boolean callsUsersCode, Supplier<Reading> read, Object... pairs) {
    return registry.library.add(
        context, new Descriptor("", "meter", type, "", "", List.of()), pairs, callsUsersCode, read);
  }

  private LibraryMeters.Meter counter(Object... pairs) {
    return add(MetricType.COUNTER, false, () -> Reading.of((double) total.get()), pairs);
  }

  /** A histogram gives its sum and then its buckets. */
  private static RecordSink figuresInto(List<Double> figures) {
    return point -> {
      figures.add(
          Cbor.number(
              point.bytes(),
              point.has(Key.VALUE) ? point.at(Key.VALUE) : point.at(Key.POINT, "sum"),
              Double.NaN));
      IntStream.of(Cbor.elements(point.bytes(), point.at(Key.POINT, "counts")))
          .forEach(at -> figures.add(Cbor.number(point.bytes(), at, Double.NaN)));
    };
  }

  private static List<Double> collect(MetricReader reader) {
    List<Double> figures = new ArrayList<>();
    reader.collect(false, figuresInto(figures));
    return figures;
  }

  @Test
  void eachDestinationHasItsOwnTemporalityAndARefusedPointIsNotLost() {
    add(
        MetricType.SUMMARY,
        false,
        () ->
            Reading.of(
                10.0 * total.get(),
                new Reading.Distribution(
                    total.get() + 1, List.of(1.0), List.of(1L, total.get()), List.of(), true)));
    assertThat(collect(delta)).containsExactly(50.0, 1.0, 5.0);
    total.set(7);
    assertThat(
            delta.collect(
                false,
                point -> {
                  throw new IOException("full");
                }))
        .isFalse();
    total.set(8);

    assertThat(collect(delta)).containsExactly(30.0, 0.0, 3.0);
    assertThat(collect(cumulative)).containsExactly(80.0, 1.0, 8.0);
    assertThat(collect(console)).isEmpty();
  }

  @Test
  void metersThatAMaskMakesEqualAreOneSeries() {
    counter("password", "a");
    LibraryMeters.Meter second = counter("password", "b");
    assertThat(collect(cumulative)).containsExactly(10.0);
    second.remove();
    assertThat(collect(cumulative)).containsExactly(5.0);
  }

  @Test
  void checkpointHasWhatChangedAndCallsNoUsersCode() {
    AtomicInteger calls = new AtomicInteger();
    add(MetricType.GAUGE, true, () -> Reading.of(calls.incrementAndGet()));
    add(MetricType.COUNTER, false, () -> Reading.of(1), "still", true);
    counter();
    assertThat(collect(cumulative)).hasSize(3);
    total.set(6);

    List<Double> figures = new ArrayList<>();
    cumulative.peek(figuresInto(figures));
    assertThat(figures).containsExactly(6.0);
    assertThat(calls).hasValue(1);
  }

  @Test
  void stoppedApplicationsMetersAreCollectedOnceMoreByEach() {
    registry.library.endAfterLastCollection(
        List.of(add(MetricType.GAUGE, true, () -> Reading.of((double) total.get())), counter()));
    total.set(6);

    assertThat(collect(cumulative)).containsExactly(5.0, 6.0);
    assertThat(collect(delta)).containsExactly(5.0, 6.0);
    assertThat(collect(cumulative)).isEmpty();
  }

  @Test
  void restartedApplicationIsNotAddedToTheOneBefore() {
    registry.library.endAfterLastCollection(List.of(counter()));
    add(MetricType.COUNTER, false, () -> Reading.of(1));

    assertThat(collect(cumulative)).containsExactly(1.0);
  }
}
