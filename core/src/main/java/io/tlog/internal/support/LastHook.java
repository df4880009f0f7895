package io.tlog.internal.support;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The library's one shutdown hook. It waits for the application's hooks, so that what they log is
 * not lost, and runs the work of each {@link ExitHook.Stage}.
 *
 * <p>Each piece of work has a thread of its own, so one that is stuck holds up no other, and the
 * hook can leave it behind. The class's monitor guards the static state.
 */
final class LastHook extends Thread {
  private static final String NAME = "tlog-exit";

  private static final List<ExitHook> WORK = new ArrayList<>();
  private static @Nullable LastHook registered;

  /** The latest stage that has begun, or null. */
  static volatile ExitHook.@Nullable Stage reached;

  /**
   * When the hook stops waiting, by {@link System#nanoTime}. It is set before the last two stages.
   */
  static volatile long deadline;

  private @Nullable OtherHooks others;

  private LastHook() {
    super(null, null, NAME, 0, false);
  }

  /** Returns false if it is too late for the work to be done. */
  static synchronized boolean add(ExitHook work) {
    if ((reached != null && reached.compareTo(work.stage) >= 0)
        || (registered == null && !register())) {
      return false;
    }
    return WORK.add(work);
  }

  private static boolean register() {
    LastHook hook = new LastHook();
    try {
      Runtime.getRuntime().addShutdownHook(Waits.daemon(hook));
    } catch (IllegalStateException e) {
      reached = ExitHook.Stage.DELIVER;
      return false;
    }
    registered = hook;
    return true;
  }

  static synchronized void remove(ExitHook work) {
    WORK.remove(work);
    try {
      if (WORK.isEmpty()
          && registered != null
          && Runtime.getRuntime().removeShutdownHook(registered)) {
        registered = null;
      }
    } catch (IllegalStateException e) {
      // The exit has begun, and the hook stays.
    }
  }

  @Override
  public synchronized void start() {
    try {
      others = new OtherHooks(this);
    } catch (RuntimeException | OutOfMemoryError e) {
      // Throwing would keep the other hooks from starting. This one then waits for none.
    }
    super.start();
  }

  @Override
  public void run() {
    Map<Thread, ExitHook> running = new LinkedHashMap<>();
    try {
      begin(ExitHook.Stage.BEGIN, running);
      if (others != null) {
        others.await(LastHook::isAnyBusy);
      }
    } finally {
      deadline = System.nanoTime() + Waits.PATIENCE_NANOS;
      begin(ExitHook.Stage.LAST_EVENTS, running);
      // Half the time is kept, so that a stuck sink leaves some for flushing the others.
      running
          .keySet()
          .forEach(
              thread ->
                  Waits.join(thread, deadline - Waits.PATIENCE_NANOS / 2 - System.nanoTime()));
      begin(ExitHook.Stage.DELIVER, running);
      running.forEach(LastHook::finish);
    }
  }

  private static synchronized boolean isAnyBusy() {
    return WORK.stream()
        .anyMatch(
            work -> {
              BooleanSupplier busy = work.isBusy;
              return busy != null && busy.getAsBoolean();
            });
  }

  private static void begin(ExitHook.Stage stage, Map<Thread, ExitHook> running) {
    List<ExitHook> all;
    synchronized (LastHook.class) {
      reached = stage;
      all = List.copyOf(WORK);
    }
    for (ExitHook work : all) {
      if (work.stage == stage && work.action != null) {
        Thread thread = Waits.daemon(NAME, work.action);
        running.put(thread, work);
        thread.start();
      }
    }
  }

  private static void finish(Thread thread, ExitHook work) {
    if (!Waits.join(
        thread, work.boundsItself ? Long.MAX_VALUE / 2 : deadline - System.nanoTime())) {
      Notices.tell(
          "the exit has stopped waiting for "
              + work.subject
              + ", which is stuck; what that held is lost");
    }
  }
}
