package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The spooled records to mark as done once what was made of them is settled. It is reused. */
public final class Marks {
  private @Nullable Segment[] segments = new Segment[0];

  /** Each record's offset, and in the lowest two bits its slots. */
  private int[] places = new int[0];

  private int size;

  public int size() {
    return size;
  }

  public void add(Entry entry, int slots) {
    Segment segment = requireNonNull(entry.segment);
    if (segment.file != null) {
      segment.pins++;
      add(segment, (entry.at << 2) | slots);
    }
  }

  /** Moves a range from another list, which must then be {@linkplain #forget forgotten}. */
  public void take(Marks other, int from, int to) {
    for (int i = from; i < to; i++) {
      add(requireNonNull(other.segments[i]), other.places[i]);
    }
  }

  public void takeAll(Marks other) {
    take(other, 0, other.size);
    other.forget();
  }

  private void add(Segment segment, int place) {
    if (size == places.length) {
      segments = Arrays.copyOf(segments, size * 2 + 2);
      places = Arrays.copyOf(places, size * 2 + 2);
    }
    segments[size] = segment;
    places[size++] = place;
  }

  public void markDone() {
    for (int i = 0; i < size; i++) {
      Segment segment = requireNonNull(segments[i]);
      Entry.markDone(segment, places[i] >>> 2, places[i] & 3);
      segment.pins--;
    }
    forget();
  }

  public void forget() {
    Arrays.fill(segments, 0, size, null);
    size = 0;
  }
}
