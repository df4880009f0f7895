package io.tlog.internal.support;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Tells of the library's own trouble on standard error, at most once in ten seconds a subject. */
public final class Notices {
  private static final long QUIET_NANOS = 10_000_000_000L;
  private static final Map<String, Telling> LAST_TOLD = new RecentMap<>(256);
  private static final NoticePrinter PRINTER = new NoticePrinter();

  /** The process's masks, since a notice may quote the message of a user's exception. */
  private static volatile @Nullable UnaryOperator<String> mask;

  private static final class Telling {
    final long at = System.nanoTime();

    /** A field, because a store needs no stack and no memory. */
    volatile boolean failed;
  }

  private Notices() {}

  public static void setMask(@Nullable UnaryOperator<String> next) {
    mask = next;
  }

  /** If a full stack or heap stops the notice, this throws, and the next one is not held back. */
  public static void warn(String subject, String message) {
    warn(subject, message, true);
  }

  /**
   * Like {@link #warn(String, String)}, but it does not wait even a moment for the line to be
   * printed.
   */
  public static void post(String subject, String message) {
    warn(subject, message, false);
  }

  private static void warn(String subject, String message, boolean waits) {
    Stacks.requireRoom();
    Telling telling = new Telling();
    try {
      synchronized (LAST_TOLD) {
        Telling last = LAST_TOLD.get(subject);
        if (last != null && !last.failed && telling.at - last.at < QUIET_NANOS) {
          return;
        }
        LAST_TOLD.put(subject, telling);
      }
      tell(message, waits);
    } catch (Throwable e) {
      telling.failed = true;
      throw e;
    }
  }

  /** Says what failed, for a thread that has to go on. It never throws, even on a full heap. */
  public static void warn(String failure, Object subject, Throwable cause) {
    try {
      warn(failure + subject, failure + " " + subject + ": " + describe(cause));
    } catch (Throwable e) {
      // If the trouble lasts, a later call reports it.
    }
  }

  /** For what is told only once anyway. */
  public static void tell(String message) {
    tell(message, true);
  }

  private static void tell(String message, boolean waits) {
    Stacks.requireRoom();
    UnaryOperator<String> present = mask;
    PRINTER.print(
        "tlog: " + Text.oneLine(present == null ? message : present.apply(message)),
        waits && !StandardStream.ERR.lock.isStuck());
  }

  /**
   * Returns an exception's type and message, even if asking for the message throws. If a missing
   * JDK module caused it, that module is named.
   */
  public static String describe(Throwable error) {
    try {
      String message = error.getMessage();
      if (message != null
          && (error.getClass() == IOException.class || error instanceof FileNotFoundException)) {
        return message;
      }
      return error.getClass().getName()
          + (message == null ? "" : ": " + message)
          + JdkModules.advice(error);
    } catch (Throwable e) {
      return error.getClass().getName();
    }
  }
}
