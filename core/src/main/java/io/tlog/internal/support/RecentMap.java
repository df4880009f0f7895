package io.tlog.internal.support;

import java.util.LinkedHashMap;
import java.util.Map;

/** A map that forgets its least recently used entry when it is full. Not thread-safe. */
public final class RecentMap<K, V> extends LinkedHashMap<K, V> {
  private final int capacity;

  public RecentMap(int capacity) {
    super(16, 0.75f, true);
    this.capacity = capacity;
  }

  @Override
  protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
    return size() > capacity;
  }
}
