package io.tlog.internal.hide;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/** Tells who wrote a class's {@code toString}. The answers are slow, so callers cache them. */
public final class ToStrings {
  private ToStrings() {}

  /**
   * Whether the application or a library wrote it, and not the JDK or the compiler. The compiler's
   * {@code toString} of a record is final, and a written one seldom is.
   */
  public static boolean isWritten(Class<?> type) {
    Method method = find(type);
    return method == null
        || (type.isRecord()
            ? !Modifier.isFinal(method.getModifiers())
            : method.getDeclaringClass().getModule() != Object.class.getModule());
  }

  public static Class<?> declaringClass(Class<?> type) {
    Method method = find(type);
    return method == null ? type : method.getDeclaringClass();
  }

  private static @Nullable Method find(Class<?> type) {
    try {
      return type.getMethod("toString");
    } catch (NoSuchMethodException | LinkageError e) {
      return null; // Some other method names a class that is missing.
    }
  }
}
