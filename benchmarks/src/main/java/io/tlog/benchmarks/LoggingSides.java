package io.tlog.benchmarks;

import static java.util.Objects.requireNonNull;

import io.tlog.Tlog;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.logging.log4j.core.appender.RandomAccessFileAppender;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.tinylog.provider.ProviderRegistry;

/**
 * A message with four arguments. tlog and Logback are called through SLF4J. Log4j 2 and tinylog are
 * called through their own APIs, which is their faster way.
 */
final class LoggingSides implements SideJvm.Subject {

  private static final int BUFFER = 256 << 10;
  private static final int FRAMES = 60;

  /** With main, the round and the first call. */
  private static final int FRAMES_BELOW = 3;

  private final Work work = new Work();
  private final ServicePath path;
  private final Path file;
  private final org.slf4j.@Nullable Logger slf4j;
  private final org.apache.logging.log4j.@Nullable Logger log4j;
  private final long writesBefore;
  private AutoCloseable flush = () -> {};
  private long switchedOff;
  private volatile String changing = work.path;

  LoggingSides(ServicePath path, ServicePath.Side side, Path file) throws IOException {
    this.path = path;
    this.file = file;
    slf4j =
        side == ServicePath.Side.TLOG
            ? tlog()
            : side == ServicePath.Side.LOGBACK ? logback() : null;
    log4j = side == ServicePath.Side.LOG4J ? log4j() : null;
    if (side == ServicePath.Side.TINYLOG) {
      tinylog();
    }
    writesBefore = writes();
  }

  private org.slf4j.Logger tlog() {
    System.setProperty("slf4j.provider", "io.tlog.slf4j.TlogServiceProvider");
    if (path == ServicePath.MASKED) {
      System.setProperty("tlog.mask", "email,card,token,url");
    }
    if (path == ServicePath.CONSOLE_LOGS) {
      System.setProperty("tlog.output", "stdout?only=logs");
    } else if (path != ServicePath.CONSOLE) {
      System.setProperty(
          "tlog.output",
          file
              + "?buffer="
              + BUFFER
              + (path == path.forPeers || path == ServicePath.MASKED
                  ? ""
                  : "&format=" + path.word()));
    }
    flush = Tlog::flush;
    return LoggerFactory.getLogger(Peers.NAME);
  }

  private org.slf4j.Logger logback() throws IOException {
    if (path == ServicePath.CONSOLE) {
      return LoggerFactory.getLogger(Peers.NAME);
    }
    OutputStream out = new BufferedOutputStream(new FileOutputStream(file.toFile()), BUFFER);
    flush = out::flush;
    var log = (ch.qos.logback.classic.Logger) Peers.logback(out, false, true);
    log.setLevel(ch.qos.logback.classic.Level.INFO);
    return log;
  }

  private org.apache.logging.log4j.Logger log4j() {
    if (path == ServicePath.CONSOLE) {
      System.setProperty("log4j2.level", "INFO"); // With no configuration it prints only errors.
      return org.apache.logging.log4j.LogManager.getLogger(Peers.NAME);
    }
    return Peers.log4j(
        false,
        (config, layout) -> {
          RandomAccessFileAppender appender =
              RandomAccessFileAppender.newBuilder()
                  .setFileName(file.toString())
                  .setName("file")
                  .setBufferSize(BUFFER)
                  .setImmediateFlush(false)
                  .setLayout(layout)
                  .build();
          flush = appender::stop;
          return appender;
        });
  }

  private void tinylog() {
    if (path != ServicePath.CONSOLE) {
      org.tinylog.configuration.Configuration.replace(
          Map.of(
              "writer",
              "json",
              "writer.file",
              file.toString(),
              "writer.format",
              "LDJSON",
              "writer.buffered",
              "true",
              "writer.field.t",
              "timestamp: milliseconds",
              "writer.field.level",
              "level",
              "writer.field.message",
              "message",
              "autoshutdown",
              "false"));
    }
    flush = () -> ProviderRegistry.getLoggingProvider().shutdown();
  }

  @Override
  public void burst(int calls) {
    if (path == ServicePath.OFF) {
      debug(calls);
      return;
    }
    for (int i = 0; i < calls; i++) {
      if (path == ServicePath.ERROR) {
        error(FRAMES - FRAMES_BELOW);
      } else if (slf4j != null) {
        work.inMessage(slf4j);
      } else if (log4j != null) {
        log4j.info(Work.PATTERN, work.method, work.path, work.status, work.bytes);
      } else {
        org.tinylog.Logger.info(Work.PATTERN, work.method, work.path, work.status, work.bytes);
      }
    }
  }

  /** The volatile read keeps the compiler from asking for the level once for the whole loop. */
  private void debug(int calls) {
    for (int i = 0; i < calls; i++) {
      if (slf4j != null) {
        slf4j.debug("request served {} {}", work.method, changing);
      } else {
        requireNonNull(log4j).debug("request served {} {}", work.method, changing);
      }
    }
    switchedOff += calls;
  }

  private void error(int frames) {
    if (frames > 0) {
      error(frames - 1);
    } else if (slf4j != null) {
      slf4j.error("request failed", new IllegalStateException("declined"));
    } else {
      requireNonNull(log4j).error("request failed", new IllegalStateException("declined"));
    }
  }

  /** The console is the null device, so its lines are counted as the process's calls of write. */
  @Override
  public long arrived() throws Exception {
    if (path.forPeers == ServicePath.CONSOLE) {
      return (writes() - writesBefore) / path.calls * path.calls;
    }
    flush.close();
    try (Stream<String> lines = Files.lines(file)) {
      long count =
          lines
              .filter(
                  line ->
                      line.contains(path == ServicePath.ERROR ? "LoggingSides" : "6081 status=200"))
              .count();
      return path == ServicePath.OFF ? switchedOff - count : count;
    } finally {
      Files.delete(file);
    }
  }

  private static long writes() throws IOException {
    return Long.parseLong(
        Files.readString(Path.of("/proc/self/io")).replaceAll("(?s).*syscw: (\\d+).*", "$1"));
  }
}
