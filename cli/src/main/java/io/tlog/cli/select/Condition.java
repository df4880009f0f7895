package io.tlog.cli.select;

import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Something that an event, or either event of a span, has to have or to lack. */
interface Condition {
  boolean isMetBy(EventView event);

  /** Whether meeting it rules an event out. */
  default boolean isNegated() {
    return false;
  }

  /** Is shown every event of the input, to find out whether it could ever apply. */
  default void survey(EventView event) {}

  /** Returns why an empty result might mislead, or an empty string. */
  default String doubt() {
    return "";
  }

  /** Returns one that has this doubt if no event meets it. */
  static Condition thatSomeEventMeets(Predicate<EventView> test, String doubt) {
    return new Condition() {
      private boolean met;

      @Override
      public boolean isMetBy(EventView event) {
        return test.test(event);
      }

      @Override
      public void survey(EventView event) {
        met = met || test.test(event);
      }

      @Override
      public String doubt() {
        return met ? "" : doubt;
      }
    };
  }

  static void tellDoubts(List<Condition> conditions) {
    conditions.stream()
        .map(Condition::doubt)
        .filter(doubt -> !doubt.isEmpty())
        .distinct()
        .forEach(Notices::tell);
  }

  /** Returns a bit for each of the conditions that the event meets. */
  static long bitsMetBy(List<Condition> conditions, EventView event) {
    long met = 0;
    for (int i = 0; i < conditions.size(); i++) {
      met |= conditions.get(i).isMetBy(event) ? 1L << i : 0;
    }
    return met;
  }

  /** Returns the bits of whatever the conditions select. */
  static long bitsOfSelected(List<Condition> conditions) {
    if (conditions.size() >= Long.SIZE) {
      throw new IllegalArgumentException("there can be at most 60 conditions");
    }
    return IntStream.range(0, conditions.size())
        .filter(i -> !conditions.get(i).isNegated())
        .mapToLong(i -> 1L << i)
        .sum();
  }
}
