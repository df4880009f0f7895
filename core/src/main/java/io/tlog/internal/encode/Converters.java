package io.tlog.internal.encode;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The functions that users have registered for types of others. */
public final class Converters {
  private record Converter<T>(
      Class<T> type, Function<? super T, ? extends @Nullable Object> function)
      implements Function<Object, @Nullable Object> {
    @Override
    public @Nullable Object apply(Object value) {
      return function.apply(type.cast(value));
    }
  }

  /** A subtype stands before its supertypes. */
  private static volatile List<Converter<?>> all = List.of();

  private Converters() {}

  public static synchronized <T> void register(
      Class<T> type, Function<? super T, ? extends @Nullable Object> function) {
    if (type.isPrimitive() || type.isInstance("") || type.isInstance(0) || type.isInstance(0L)) {
      throw new IllegalArgumentException(
          type.getName() + " covers strings or integers, which are written as they are");
    }
    List<Converter<?>> next = new ArrayList<>(all);
    next.removeIf(other -> other.type == type);
    int at = 0;
    while (at < next.size() && !next.get(at).type.isAssignableFrom(type)) {
      at++;
    }
    next.add(at, new Converter<>(type, function));
    all = List.copyOf(next);
  }

  static @Nullable Function<Object, @Nullable Object> find(Object value) {
    List<Converter<?>> converters = all;
    for (int i = 0; i < converters.size(); i++) {
      if (converters.get(i).type.isInstance(value)) {
        return converters.get(i);
      }
    }
    return null;
  }
}
