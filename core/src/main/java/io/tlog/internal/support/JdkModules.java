package io.tlog.internal.support;

import java.util.Map;

/**
 * Names the JDK module whose absence caused an error, as on a runtime made with jlink. A runtime
 * knows nothing of the modules that it lacks, so their packages are listed here.
 */
final class JdkModules {
  /** The packages outside {@code java.base} that we or our dependencies use, and their modules. */
  private static final Map<String, String> BY_PACKAGE =
      Map.of(
          "com/sun/net/httpserver/", "jdk.httpserver",
          "java/lang/management/", "java.management",
          "java/net/http/", "java.net.http",
          "java/sql/", "java.sql",
          "java/util/logging/", "java.logging",
          "javax/management/", "java.management",
          "javax/naming/", "java.naming",
          "sun/misc/", "jdk.unsupported");

  /** A chain of causes can be a loop. */
  private static final int MOST_CAUSES = 8;

  private JdkModules() {}

  /** Returns a clause to append to the error's message, or an empty string. */
  static String advice(Throwable error) {
    Throwable cause = error;
    for (int i = 0; cause != null && i < MOST_CAUSES; i++, cause = cause.getCause()) {
      // Later uses of a class that failed to initialise have the first error only as a message.
      String message = cause instanceof LinkageError ? cause.getMessage() : null;
      for (Map.Entry<String, String> known : BY_PACKAGE.entrySet()) {
        if (message != null
            && message.contains(known.getKey())
            && ModuleLayer.boot().findModule(known.getValue()).isEmpty()) {
          return "; the JDK module "
              + known.getValue()
              + " is missing: add it to --add-modules of jlink or java";
        }
      }
    }
    return "";
  }
}
