package io.tlog.spring.internal.logging;

import java.util.stream.Stream;

/**
 * Boot and Spring Cloud call a logging system in one way for several reasons, and only the stack
 * tells which.
 */
final class Callers {
  private Callers() {}

  static boolean include(String... packages) {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames.anyMatch(
                    frame -> Stream.of(packages).anyMatch(frame.getClassName()::startsWith)));
  }
}
