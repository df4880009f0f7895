package io.tlog.internal.support;

/**
 * SLF4J keeps what other threads log while it starts, and replays that on the thread that started
 * it. Logback makes ordinary events of those calls, so only the stack tells them from that thread's
 * own.
 */
public final class Slf4jStart {
  private Slf4jStart() {}

  /** It walks the stack, so it is for rare paths. */
  public static boolean isOnThisThread() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames.anyMatch(frame -> frame.getClassName().equals("org.slf4j.LoggerFactory")));
  }
}
