package io.tlog;

import org.jspecify.annotations.Nullable;

/** A type that chooses how it is logged. For a type of others, see {@link Values#register}. */
@FunctionalInterface
public interface Loggable {
  /** Returns the value to write in this object's place, such as a text, a record or a map. */
  @Nullable Object toLogValue();
}
