package io.tlog.internal.encode;

import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Attributes on their way in. A value is null, a boxed primitive, text, bytes, a list or a map. */
public interface Pairs {
  Pairs NONE = action -> {};

  void forEach(BiConsumer<String, @Nullable Object> action);
}
