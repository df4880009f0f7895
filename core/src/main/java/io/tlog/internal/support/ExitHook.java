package io.tlog.internal.support;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Work for the JVM's exit that can be called off. The exit leaves it behind if it is stuck. */
public final class ExitHook {
  /** When the work is done. */
  public enum Stage {
    /** Beside the application's shutdown hooks. */
    BEGIN,
    /** After them, to write what is still to be written. */
    LAST_EVENTS,
    /** After that, to flush. */
    DELIVER
  }

  final Stage stage;
  final String subject;
  final @Nullable Runnable action;
  final boolean boundsItself;
  volatile @Nullable BooleanSupplier isBusy;
  private boolean tooLate;

  private ExitHook(Stage stage, String subject, @Nullable Runnable action, boolean boundsItself) {
    this.stage = stage;
    this.subject = subject;
    this.action = action;
    this.boundsItself = boundsItself;
  }

  /**
   * Registers the work.
   *
   * @param subject is what a notice names if the work is stuck
   * @param action null only keeps the hook registered
   */
  public static ExitHook at(Stage stage, String subject, @Nullable Runnable action) {
    return new ExitHook(stage, subject, action, false).register();
  }

  /**
   * For work that has a bound of its own, such as a delivery that goes on while a backend answers.
   */
  public static ExitHook unhurried(Stage stage, Runnable action) {
    return new ExitHook(stage, "", action, true).register();
  }

  /** Gives the application's hooks more time while this is true. It must not wait. */
  public void postponeWhile(BooleanSupplier busy) {
    isBusy = busy;
  }

  private ExitHook register() {
    tooLate = !LastHook.add(this);
    return this;
  }

  /** Whether nothing will flush any more, so that each call has to deliver its own event. */
  public static boolean isPastLastFlush() {
    return LastHook.reached == Stage.DELIVER;
  }

  /**
   * For work after the application's hooks: how long it has, less a moment in which to say what it
   * leaves.
   */
  public static Duration timeLeft() {
    return Waits.left(LastHook.deadline - Waits.PATIENCE_NANOS / 10);
  }

  /** Whether the exit was too far along when this was made, so that the work will not run. */
  public boolean isTooLate() {
    return tooLate;
  }

  public void cancel() {
    LastHook.remove(this);
  }
}
