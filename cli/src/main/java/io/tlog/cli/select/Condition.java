package io.tlog.cli.select;

import io.tlog.internal.wire.EventView;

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
}
