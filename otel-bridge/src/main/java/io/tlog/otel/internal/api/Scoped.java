package io.tlog.otel.internal.api;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** The tracers, loggers or instruments made so far, by name. The API's own look-up takes a lock. */
final class Scoped<K, T> {
  private static final int MOST = 10_000;

  private final Map<K, T> made = new ConcurrentHashMap<>();
  private final Function<K, T> make;

  Scoped(Function<K, T> make) {
    this.make = make;
  }

  T get(K name) {
    T found = made.get(name);
    if (found == null) {
      // Not computeIfAbsent: the host may log while it makes one, which leads back here.
      found = make.apply(name);
      if (made.size() < MOST) {
        made.put(name, found);
      }
    }
    return found;
  }
}
