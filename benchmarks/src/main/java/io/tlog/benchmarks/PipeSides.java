package io.tlog.benchmarks;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A console behind a buffer, with each side's default layout. Standard output is a pipe to {@code
 * wc}. A burst fits in either buffer and ends when that is empty, so neither side drops or waits
 * for room.
 */
final class PipeSides implements SideJvm.Subject {
  private static final int QUEUE = 8192;
  private static final int STALLED_CALLS = 1_000_000;

  private final Work work = new Work();
  private final Path folder;
  private final org.slf4j.Logger log;
  private final @Nullable AsyncAppender async;

  PipeSides(ServicePath.Side side, Path folder) {
    this.folder = folder;
    if (side == ServicePath.Side.TLOG) {
      System.setProperty("slf4j.provider", "io.tlog.slf4j.TlogServiceProvider");
      System.setProperty("tlog.output", "stdout?buffer=1MB");
      async = null;
    } else {
      async = aroundTheConsole((LoggerContext) LoggerFactory.getILoggerFactory());
    }
    log = LoggerFactory.getLogger(Peers.NAME);
  }

  private static AsyncAppender aroundTheConsole(LoggerContext context) {
    Logger root = context.getLogger(Logger.ROOT_LOGGER_NAME);
    AsyncAppender async = new AsyncAppender();
    async.setContext(context);
    async.setQueueSize(QUEUE);
    async.addAppender(root.getAppender("console"));
    async.start();
    root.detachAppender("console");
    root.addAppender(async);
    return async;
  }

  static Child onPipe(Child side, Path folder) {
    return side.in(folder).after("mkfifo pipe; (wc -l <pipe >count &); exec >pipe");
  }

  @Override
  public void burst(int calls) {
    for (int i = 0; i < calls; i++) {
      work.inMessage(log);
    }
    if (async == null) {
      Tlog.flush();
    }
    while (async != null && async.getNumberOfElementsInQueue() > 0) {
      LockSupport.parkNanos(200_000);
    }
  }

  @Override
  public long arrived() throws IOException {
    if (async != null) {
      async.stop();
    }
    System.out.close();
    while (Files.size(folder.resolve("count")) == 0) {
      LockSupport.parkNanos(1_000_000);
    }
    return Long.parseLong(Files.readString(folder.resolve("count")).strip());
  }

  /** Prints how long callers take while nobody reads the pipe. */
  static void printStalled(Path scratch) throws IOException, InterruptedException {
    Tables.heading("The reader has stalled", "median, ns", "p99.9, ns", "slowest, ns");
    for (ServicePath.Side side : List.of(ServicePath.Side.TLOG, ServicePath.Side.LOGBACK)) {
      Path folder = Files.createTempDirectory(scratch, "stall");
      String classPath =
          side == ServicePath.Side.TLOG
              ? ClassPaths.withOurSlf4j(Project.path("."))
              : ClassPaths.withSdkSender(false);
      Child.java("-cp", classPath, PipeSides.class.getName(), side)
          .in(folder)
          .after("mkfifo pipe; exec 3<>pipe >pipe")
          .run();
      Tables.row(side.title, Files.readString(folder.resolve("times")));
    }
  }

  public static void main(String[] arguments) throws IOException {
    PipeSides side = new PipeSides(ServicePath.Side.valueOf(arguments[0]), Path.of("."));
    long[] nanos = new long[STALLED_CALLS];
    // The first pass fills the pipe and the buffer, and warms up.
    for (int i = 0; i < 2 * STALLED_CALLS; i++) {
      long start = System.nanoTime();
      side.work.inMessage(side.log);
      nanos[i % STALLED_CALLS] = System.nanoTime() - start;
    }
    Arrays.sort(nanos);
    Files.writeString(
        Path.of("times"),
        nanos[STALLED_CALLS / 2]
            + " | "
            + nanos[STALLED_CALLS - STALLED_CALLS / 1000]
            + " | "
            + nanos[STALLED_CALLS - 1]);
    Runtime.getRuntime().halt(0);
  }
}
