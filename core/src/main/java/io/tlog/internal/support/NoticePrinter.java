package io.tlog.internal.support;

import java.io.PrintStream;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Prints notices on a thread that lives only while there are some, because standard error may be a
 * pipe that nobody reads.
 *
 * <p>A caller may wait a moment, so that its notice comes before whatever it does next, such as an
 * exit. Once such a wait has run out, nobody waits until the stream moves again. The monitor guards
 * the fields.
 */
final class NoticePrinter {
  private static final long MOMENT_NANOS = 300_000_000;
  private static final int MOST_WAITING = 100;
  private static final int MOST_ATTEMPTS = 3;

  private record Line(PrintStream stream, String text) {}

  private final Queue<Line> waiting = new ArrayDeque<>(MOST_WAITING + 1);
  private @Nullable Background thread;
  private boolean stalled;
  private long lost;

  /** How often printing the first line has failed. Only the thread uses it. */
  private int failures;

  void print(String text, boolean waits) {
    Line line = new Line(StandardStream.ERR.stream(), text);
    Background printing;
    synchronized (this) {
      if (thread != null && thread.isCurrent()) {
        return; // Standard error leads back to us.
      }
      if (waiting.size() >= MOST_WAITING) {
        lost++;
        return;
      }
      waiting.add(line);
      if (thread == null && !startThread()) {
        return;
      }
      printing = waits && !stalled ? thread : null;
    }
    if (printing != null && !printing.join(MOMENT_NANOS)) {
      synchronized (this) {
        stalled = thread == printing;
      }
    }
  }

  /**
   * Where no thread can be started, the caller prints, because that is when a notice is needed
   * most.
   */
  private boolean startThread() {
    try {
      thread = new Background("tlog-notices", this::printNext).start();
      return true;
    } catch (OutOfMemoryError e) {
      Line line = waiting.remove();
      line.stream.println(line.text);
      return false;
    }
  }

  private long printNext() {
    Line line;
    synchronized (this) {
      line = waiting.peek();
      if (line == null) {
        thread = null;
        stalled = false;
        return Background.END;
      }
    }
    try {
      (failures == 0 ? line.stream : StandardStream.ERR.stream()).println(line.text);
    } catch (OutOfMemoryError e) {
      failures = 1;
      throw e; // The line stays until there is memory again.
    } catch (RuntimeException | Error e) {
      if (++failures < MOST_ATTEMPTS) {
        return 0;
      }
    }
    failures = 0;
    synchronized (this) {
      waiting.remove();
      if (lost > 0 && waiting.isEmpty()) {
        waiting.add(
            new Line(
                line.stream,
                "tlog: " + lost + " more notices were lost while standard error was stalled"));
        lost = 0;
      }
    }
    return 0;
  }
}
