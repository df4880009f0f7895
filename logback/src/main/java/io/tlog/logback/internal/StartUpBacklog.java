package io.tlog.logback.internal;

import static java.util.Objects.requireNonNullElseGet;

import io.tlog.Tlog;
import io.tlog.internal.seam.LoggingFrontEnd;
import io.tlog.internal.seam.LoggingPeer;
import io.tlog.internal.seam.StandaloneSinks;
import io.tlog.internal.support.Background;
import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.RecordSink;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.helpers.SubstituteLoggerFactory;

/**
 * The destination {@code logback}, if it is opened while SLF4J starts. Logback has no appenders
 * until then, and the caller may be the very thread that starts it, so logs are kept and the call
 * returns. A thread passes them on, because no further log need ever come.
 */
final class StartUpBacklog implements RecordSink {
  private static final int MOST_LOGS = 10_000;
  private static final int MOST_BYTES = 8 << 20;
  private static final int MOST_CALLERS = 8;
  private static final long POLL_NANOS = 10_000_000;

  private record Kept(EventView log, RebuiltEvent.Call call) {}

  // The monitor guards changes of these three.
  private final Queue<Kept> kept = new ArrayDeque<>();
  private int bytes;
  private volatile @Nullable RecordSink target;

  private final Background thread = new Background("tlog-logback-start", this::passOnOnceStarted);
  private final CountDownLatch passedOn = new CountDownLatch(1);
  private volatile boolean keepsOrder = true;
  private volatile @Nullable ExitHook atExit;

  private StartUpBacklog() {}

  static boolean isSlf4jStarting() {
    try {
      return LoggerFactory.getILoggerFactory() instanceof SubstituteLoggerFactory;
    } catch (IllegalStateException e) {
      return false; // Its start has failed, which opening the link then reports.
    }
  }

  static StartUpBacklog start() {
    StartUpBacklog backlog = new StartUpBacklog();
    backlog.atExit = ExitHook.unhurried(ExitHook.Stage.LAST_EVENTS, backlog::awaitAtExit);
    backlog.thread.start();
    return backlog;
  }

  @Override
  public void write(EventView log) throws IOException {
    if (keepsOrder && !thread.isCurrent() && !isSlf4jStarting()) {
      // The earlier logs go first. If an appender is stuck on them, later calls do not wait again.
      await(Waits.PATIENCE_NANOS);
      keepsOrder = false;
    }
    RecordSink sink = target;
    if (sink == null) {
      sink = keepUnlessOpen(log);
    }
    if (sink != null) {
      sink.write(log);
    }
  }

  /** Returns null if it has kept the log. The pipeline counts and reports what this throws. */
  private synchronized @Nullable RecordSink keepUnlessOpen(EventView log) throws IOException {
    if (target == null) {
      if (kept.size() >= MOST_LOGS || log.length() > MOST_BYTES - bytes) {
        throw new IOException("SLF4J is still starting, and too many logs wait for it");
      }
      List<StackTraceElement> callers =
          LoggingPeer.callersOfOwnLog().stream().limit(MOST_CALLERS).toList();
      kept.add(
          new Kept(log.detach(), new RebuiltEvent.Call(Thread.currentThread().getName(), callers)));
      bytes += log.length();
    }
    return target;
  }

  private long passOnOnceStarted() {
    if (isSlf4jStarting()) {
      return POLL_NANOS;
    }
    RecordSink sink = requireNonNullElseGet(target, StartUpBacklog::open);
    synchronized (this) {
      target = sink;
    }
    for (Kept next = next(); next != null; next = next()) {
      try {
        if (sink instanceof LogbackSink logback) {
          logback.write(next.log(), next.call());
        } else {
          sink.write(next.log());
        }
      } catch (Throwable e) {
        new LoggingFrontEnd(Tlog.logger()).dropped("after SLF4J's start: " + Notices.describe(e));
      }
    }
    passedOn.countDown();
    ExitHook hook = atExit;
    if (hook != null) {
      hook.cancel();
    }
    return Background.END;
  }

  private synchronized @Nullable Kept next() {
    return kept.poll();
  }

  private static RecordSink open() {
    try {
      return new LogbackSink(Link.open());
    } catch (RuntimeException | LinkageError e) {
      Notices.tell("the console replaces the destination logback: " + Notices.describe(e));
      return StandaloneSinks.open("stderr");
    }
  }

  private boolean await(long nanos) {
    thread.wake();
    return Waits.await(nanos, left -> passedOn.await(left, TimeUnit.NANOSECONDS));
  }

  private void awaitAtExit() {
    await(ExitHook.timeLeft().toNanos() / 2);
    int left = waiting();
    if (left > 0) {
      Notices.tell("the program ends while SLF4J starts, so logs are lost: " + left);
    }
  }

  private synchronized int waiting() {
    return kept.size();
  }

  @Override
  public boolean flush(Duration timeout) throws IOException {
    long deadline = Waits.deadline(timeout);
    // The thread that starts SLF4J may be this one, and then no wait would help.
    if (isSlf4jStarting() || thread.isCurrent()) {
      return waiting() == 0;
    }
    boolean done = await(Waits.left(deadline).toNanos());
    RecordSink sink = target;
    return done && sink != null && sink.flush(Waits.left(deadline));
  }

  @Override
  public boolean takesOnlyLogs() {
    return true;
  }
}
