package io.tlog.internal.support;

/** Work for the JVM's exit that can be called off. */
public final class ExitHook {
  private final Thread thread;
  private final boolean tooLate;

  public ExitHook(String name, Runnable work) {
    thread = Waits.daemon(name, work);
    boolean exiting = false;
    try {
      Runtime.getRuntime().addShutdownHook(thread);
    } catch (IllegalStateException e) {
      exiting = true;
    }
    tooLate = exiting;
  }

  /** Whether the exit had begun before this was made, so that the work will not run. */
  public boolean isTooLate() {
    return tooLate;
  }

  public void cancel() {
    try {
      Runtime.getRuntime().removeShutdownHook(thread);
    } catch (IllegalStateException e) {
      // The exit has begun, and the work is harmless.
    }
  }
}
