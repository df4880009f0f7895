package io.tlog;

import io.tlog.internal.encode.CallSites;
import java.util.List;

/**
 * A place in the code. As a field's value it is written like an event's own caller.
 *
 * @param function the class and method, as in {@code com.shop.Repo.load}
 * @param file the source file under its package's folders, as in {@code com/shop/Repo.java}
 * @param line the line, or 0 if it is unknown
 */
public record Caller(String function, String file, int line) {
  /** Returns the place of this call. */
  public static Caller here() {
    return above(0);
  }

  /** Returns the place {@code skip} frames above this call, or an empty one past the last. */
  public static Caller above(int skip) {
    List<Caller> one = stack(skip, 1);
    return one.isEmpty() ? new Caller("", "", 0) : one.get(0);
  }

  /** Returns up to {@code count} places, starting {@code skip} frames above this call. */
  public static List<Caller> stack(int skip, int count) {
    return CallSites.walk(skip, count).stream().map(CallSites::toCaller).toList();
  }

  @Override
  public String toString() {
    return file.substring(file.lastIndexOf('/') + 1) + ":" + line;
  }
}
