package io.tlog.internal.support;

import org.jspecify.annotations.Nullable;

/** Work for the JVM's exit that can be called off. */
public final class ExitHook {
  private final Runnable cancel;
  private final boolean tooLate;

  private ExitHook(Runnable cancel, boolean tooLate) {
    this.cancel = cancel;
    this.tooLate = tooLate;
  }

  /** Does the work when the exit begins, beside the application's shutdown hooks. */
  public static ExitHook atOnce(String name, Runnable work) {
    Thread thread = Waits.daemon(name, work);
    try {
      Runtime.getRuntime().addShutdownHook(thread);
      return new ExitHook(() -> unregister(thread), false);
    } catch (IllegalStateException e) {
      return new ExitHook(() -> {}, true);
    }
  }

  /**
   * Does the work after the application's shutdown hooks have ended.
   *
   * @param onBeginning is told when the exit begins, and must not wait
   * @param work null only keeps the hook registered
   */
  public static ExitHook afterOthers(@Nullable Runnable onBeginning, @Nullable Runnable work) {
    LastHook.Work both = new LastHook.Work(onBeginning, work);
    return new ExitHook(() -> LastHook.remove(both), !LastHook.add(both));
  }

  /** Whether the exit was too far along when this was made, so that the work will not run. */
  public boolean isTooLate() {
    return tooLate;
  }

  public void cancel() {
    cancel.run();
  }

  /** Returns false if the exit has begun. The work is harmless then. */
  static boolean unregister(Thread hook) {
    try {
      return Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      return false;
    }
  }
}
