package io.tlog.internal.pattern;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.text.Thrown;
import java.security.CodeSource;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Names the jar and the version of a stack frame's class, as in {@code ~[shop.jar:1.2]}. Any thread
 * may ask.
 */
final class Packaging {
  private static final int MOST_FRAMES = 8192;
  private static final String UNKNOWN = "na";

  private final Map<String, String> byFrame = new ConcurrentHashMap<>();

  String of(String frame) {
    String known = byFrame.get(frame);
    if (known == null) {
      // Not computeIfAbsent, because a class loader may log.
      known = describe(find(Thrown.parseFrame(frame).getClassName()));
      if (byFrame.size() >= MOST_FRAMES) {
        byFrame.clear();
      }
      byFrame.put(frame, known);
    }
    return known;
  }

  private static @Nullable Class<?> find(String name) {
    for (ClassLoader loader :
        Arrays.asList(
            Thread.currentThread().getContextClassLoader(), Packaging.class.getClassLoader())) {
      try {
        return Class.forName(name, false, loader);
      } catch (ClassNotFoundException | LinkageError | RuntimeException e) {
        // The next loader may have it. One of a stopped web application throws for any class.
      }
    }
    return null;
  }

  private static String describe(@Nullable Class<?> type) {
    CodeSource source = type == null ? null : type.getProtectionDomain().getCodeSource();
    String location =
        source == null || source.getLocation() == null ? UNKNOWN : source.getLocation().toString();
    String version =
        type == null || type.getPackage() == null
            ? null
            : type.getPackage().getImplementationVersion();
    return " ~["
        + location.substring(location.lastIndexOf('/', location.length() - 2) + 1)
        + ":"
        + requireNonNullElse(version, UNKNOWN)
        + "]";
  }
}
