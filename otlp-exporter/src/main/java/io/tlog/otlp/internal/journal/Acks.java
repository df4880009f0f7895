package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The spooled records to acknowledge, by marking them as done, once what was made of them is
 * settled. It is reused.
 */
public final class Acks {
  private @Nullable Segment[] segments = new Segment[0];

  /** Each record's offset, and in the lowest two bits its slots. */
  private int[] places = new int[0];

  private int size;

  public int size() {
    return size;
  }

  public long memoryBytes() {
    return 8L * places.length;
  }

  public void add(Entry entry, int slots) {
    Segment segment = requireNonNull(entry.segment);
    if (segment.file != null) {
      add(segment, (entry.at << 2) | slots);
      segment.pins++;
    }
  }

  /** Moves a range from another list, which must then be {@linkplain #forget forgotten}. */
  public void take(Acks other, int from, int to) {
    reserve(to - from);
    for (int i = from; i < to; i++) {
      add(requireNonNull(other.segments[i]), other.places[i]);
    }
  }

  /** Makes room first, so that a full heap cannot strike between two marks. */
  public void reserve(int more) {
    if (size + more > places.length) {
      segments = Arrays.copyOf(segments, (size + more) * 2);
      places = Arrays.copyOf(places, (size + more) * 2);
    }
  }

  /** A record in the spool. */
  record Place(Segment segment, int at, boolean inTraces) {}

  /** Returns the records that can still be read, in the journal's order. */
  List<Place> readable() {
    Set<Segment> whole =
        Arrays.stream(segments, 0, size)
            .map(Objects::requireNonNull)
            .distinct()
            .filter(Segment::isReadable)
            .collect(Collectors.toSet());
    return IntStream.range(0, size)
        .mapToObj(
            i ->
                new Place(
                    requireNonNull(segments[i]), places[i] >>> 2, (places[i] & Entry.TRACES) != 0))
        .filter(place -> whole.contains(place.segment))
        .sorted(Comparator.comparingLong(place -> place.segment.position(place.at)))
        .toList();
  }

  private void add(Segment segment, int place) {
    reserve(1);
    segments[size] = segment;
    places[size++] = place;
  }

  public void markDone() {
    for (int i = 0; i < size; i++) {
      Segment segment = requireNonNull(segments[i]);
      if (i == 0 || segment != segments[i - 1]) {
        segment.checkFile();
      }
      Entry.markDone(segment, places[i] >>> 2, places[i] & 3);
    }
    for (int i = 0; i < size; i++) {
      requireNonNull(segments[i]).pins--;
    }
    forget();
  }

  public void forget() {
    while (size > 0) {
      segments[--size] = null;
    }
  }
}
