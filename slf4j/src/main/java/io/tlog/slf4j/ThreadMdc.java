package io.tlog.slf4j;

import io.tlog.internal.seam.LoggingFrontEnd;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.helpers.ThreadLocalMapOfStacks;
import org.slf4j.spi.MDCAdapter;

/**
 * Each thread's diagnostic context. SLF4J's own passes it on to new threads, which leaves one
 * request's values on a pool for good.
 */
final class ThreadMdc implements MDCAdapter {
  private static final ThreadLocal<Map<String, @Nullable String>> VALUES =
      ThreadLocal.withInitial(Map::of);
  private volatile boolean shared;
  private final ThreadLocalMapOfStacks stacks = new ThreadLocalMapOfStacks();

  /**
   * A change makes a new map, so this one can be walked while a value's toString changes the
   * context.
   */
  private static Map<String, @Nullable String> current() {
    return VALUES.get();
  }

  /** Logs only look for a context once one has been set, so a program without any pays nothing. */
  private void set(Map<String, @Nullable String> values) {
    if (!shared) {
      TlogServiceProvider.checkCore();
      LoggingFrontEnd.setDiagnosticContext(ThreadMdc::current);
      shared = true;
    }
    VALUES.set(values);
  }

  @Override
  public void put(String key, @Nullable String value) {
    Map<String, @Nullable String> next = getCopyOfContextMap();
    next.put(key, value);
    set(next);
  }

  @Override
  public @Nullable String get(String key) {
    return current().get(key);
  }

  @Override
  public void remove(String key) {
    Map<String, @Nullable String> next = getCopyOfContextMap();
    next.remove(key);
    VALUES.set(next);
  }

  @Override
  public void clear() {
    VALUES.remove();
  }

  @Override
  public Map<String, @Nullable String> getCopyOfContextMap() {
    return new LinkedHashMap<>(current());
  }

  @Override
  public void setContextMap(@Nullable Map<String, String> values) {
    set(values == null ? Map.of() : new LinkedHashMap<>(values));
  }

  @Override
  public void pushByKey(String key, String value) {
    stacks.pushByKey(key, value);
  }

  @Override
  public String popByKey(String key) {
    return stacks.popByKey(key);
  }

  @Override
  public Deque<String> getCopyOfDequeByKey(String key) {
    return stacks.getCopyOfDequeByKey(key);
  }

  @Override
  public void clearDequeByKey(String key) {
    stacks.clearDequeByKey(key);
  }
}
