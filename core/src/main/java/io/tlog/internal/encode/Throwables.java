package io.tlog.internal.encode;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.support.UsersCode;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Asks a throwable about itself. Any of its methods may be overridden, and may then throw. */
final class Throwables {
  private static final int LONGEST_CHAIN = 500;

  /** Whether a class prints its first line in its own way. */
  private static final ClassValue<Boolean> OWN_SUMMARY =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return overrides(type, "toString") || overrides(type, "getLocalizedMessage");
        }
      };

  /** Whether it may print other frames or causes than it gives us. */
  private static final ClassValue<Boolean> OWN_TRACE =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return overrides(type, "printStackTrace", PrintWriter.class)
              || overrides(type, "printStackTrace", PrintStream.class)
              || overrides(type, "getStackTrace");
        }
      };

  private Throwables() {}

  private static boolean overrides(Class<?> type, String method, Class<?>... parameters) {
    try {
      return type.getMethod(method, parameters).getDeclaringClass() != Throwable.class;
    } catch (NoSuchMethodException | LinkageError e) {
      return true;
    }
  }

  private static <T> @Nullable T ask(Supplier<@Nullable T> question) {
    try {
      return question.get();
    } catch (RuntimeException | LinkageError | AssertionError e) {
      return null;
    }
  }

  static @Nullable Throwable cause(Throwable error) {
    return ask(error::getCause);
  }

  static StackTraceElement[] frames(Throwable error) {
    StackTraceElement[] frames = ask(error::getStackTrace);
    return frames == null ? new StackTraceElement[0] : frames;
  }

  /** Returns its first line, if that says more than its class and message. */
  static @Nullable String ownSummary(Throwable error) {
    if (!OWN_SUMMARY.get(error.getClass())) {
      return null;
    }
    String message = ask(error::getMessage);
    Object text = ask(() -> UsersCode.call(error::toString));
    return text == null
            || text.equals(error.getClass().getName() + (message == null ? "" : ": " + message))
        ? null
        : text.toString();
  }

  /**
   * Returns what it prints, if its parts could not say the same: it prints in its own way, has more
   * causes than there are levels left, or is among its own causes.
   */
  static @Nullable String ownTrace(Throwable error, int levels) {
    Throwable link = cause(error);
    if (link == null && !OWN_TRACE.get(error.getClass())) {
      return null;
    }
    Set<Throwable> chain = Collections.newSetFromMap(new IdentityHashMap<>(8));
    chain.add(error);
    while (link != null && chain.size() < LONGEST_CHAIN && chain.add(link)) {
      link = cause(link);
    }
    boolean endless = chain.size() == LONGEST_CHAIN;
    if (endless || (link == null && chain.size() <= levels && !OWN_TRACE.get(error.getClass()))) {
      return null;
    }
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream stream = new PrintStream(printed, false, UTF_8);
    ask(
        () ->
            UsersCode.call(
                () -> {
                  if (overrides(error.getClass(), "printStackTrace", PrintWriter.class)) {
                    PrintWriter writer = new PrintWriter(stream, false, UTF_8);
                    error.printStackTrace(writer);
                    writer.flush();
                  } else {
                    error.printStackTrace(stream);
                  }
                  return null;
                }));
    return printed.size() == 0 ? null : printed.toString(UTF_8);
  }
}
