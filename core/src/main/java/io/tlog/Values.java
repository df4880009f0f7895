package io.tlog;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.encode.Converters;
import io.tlog.internal.encode.ValueWriter;
import io.tlog.internal.wire.Limits;
import io.tlog.internal.wire.Validator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Wrappers that change how a value is written, and the registry for types of others. */
public final class Values {
  private Values() {}

  /** Returns a number that the console shows in hex. */
  public static Object hex(long value) {
    return new ValueWriter.Hex(value);
  }

  /** Returns bytes that text formats show in hex instead of base64. */
  public static Object hex(byte[] value) {
    return new ValueWriter.Hex(value);
  }

  /** Returns text that is formatted only if the event is written. */
  @SuppressWarnings("AnnotateFormatMethod") // Core has no dependency to take the annotation from.
  public static Object format(String format, @Nullable Object... arguments) {
    return new ValueWriter.Formatted(format, arguments);
  }

  /**
   * Returns a value that is already in the wire format, and is copied as it is.
   *
   * @throws IllegalArgumentException if the bytes are not exactly one well-formed item
   */
  public static Object encoded(byte[] item) {
    byte[] copy = item.clone();
    if (!new Validator().isOneItem(copy, Limits.WRITTEN_DEPTH)) {
      throw new IllegalArgumentException(
          "the bytes are not one whole item, nested at most 24 deep");
    }
    return new ValueWriter.Encoded(copy);
  }

  /** Has objects of a type, and of its subtypes, written as what the function returns for them. */
  public static <T> void register(
      Class<T> type, Function<? super T, ? extends @Nullable Object> toLogValue) {
    Converters.register(requireNonNull(type, "type"), requireNonNull(toLogValue, "toLogValue"));
  }
}
