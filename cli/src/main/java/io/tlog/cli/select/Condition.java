package io.tlog.cli.select;

import io.tlog.internal.wire.EventView;
import java.util.function.Predicate;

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
}
