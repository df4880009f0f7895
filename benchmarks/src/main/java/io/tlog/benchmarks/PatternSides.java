package io.tlog.benchmarks;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.FileAppender;
import ch.qos.logback.core.util.FileSize;
import io.tlog.Span;
import io.tlog.Tlog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * A message with four arguments and one entry in the MDC, to a buffered file in a pattern, with
 * Logback replaced or kept.
 */
final class PatternSides implements SideJvm.Subject {
  private static final String LINE =
      "%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %5p [%15.15t] %-40.40logger{39} %X{user} : %m%n";
  private static final int BUFFER = 256 << 10;

  /** A request's logs. The span's own cost is shared among them. */
  private static final int CALLS_IN_A_SPAN = 20;

  private final Work work = new Work();
  private final ServicePath path;
  private final Path file;
  private final org.slf4j.Logger log;
  private Runnable flush = Tlog::flush;
  private long switchedOff;
  private volatile String changing = work.path;

  PatternSides(ServicePath path, ServicePath.Side side, Path folder) {
    this.path = path;
    file = folder.resolve("service.log");
    if (path == ServicePath.PATTERN && side == ServicePath.Side.TLOG) {
      System.setProperty("slf4j.provider", "io.tlog.slf4j.TlogServiceProvider");
      System.setProperty("tlog.pattern", LINE);
      System.setProperty("tlog.output", file + "?buffer=" + BUFFER);
    } else {
      configureLogback();
    }
    if (path == ServicePath.BESIDE_HELD) {
      Tlog.setHold("debug");
    }
    log = LoggerFactory.getLogger(Peers.NAME);
    MDC.put("user", "ann");
  }

  private void configureLogback() {
    LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
    context.reset();
    PatternLayoutEncoder encoder = new PatternLayoutEncoder();
    encoder.setContext(context);
    encoder.setPattern(LINE);
    encoder.start();
    FileAppender<ILoggingEvent> appender = new FileAppender<>();
    appender.setContext(context);
    appender.setFile(file.toString());
    appender.setEncoder(encoder);
    appender.setImmediateFlush(false);
    appender.setBufferSize(new FileSize(BUFFER));
    appender.start();
    context.getLogger("ROOT").setLevel(ch.qos.logback.classic.Level.INFO);
    context.getLogger("ROOT").addAppender(appender);
    flush = appender::stop;
  }

  @Override
  public void burst(int calls) {
    switch (path) {
      case BESIDE_OFF -> debug(calls);
      case BESIDE_SPAN, BESIDE_HELD -> inSpans(calls);
      default -> info(calls);
    }
  }

  private void info(int calls) {
    for (int i = 0; i < calls; i++) {
      work.inMessage(log);
    }
  }

  /** The volatile read keeps the compiler from asking for the level once for the whole loop. */
  private void debug(int calls) {
    for (int i = 0; i < calls; i++) {
      log.debug("request served {} {}", work.method, changing);
    }
    switchedOff += calls;
  }

  private void inSpans(int calls) {
    for (int made = 0; made < calls; made += CALLS_IN_A_SPAN) {
      try (Span span = Tlog.start("request")) {
        for (int i = 0; i < CALLS_IN_A_SPAN; i++) {
          if (path == ServicePath.BESIDE_HELD) {
            log.debug(Work.PATTERN, work.method, work.path, work.status, work.bytes);
          } else {
            work.inMessage(log);
          }
        }
      }
    }
  }

  @Override
  public long arrived() throws IOException {
    flush.run();
    try (Stream<String> lines = Files.lines(file)) {
      long written = lines.filter(line -> line.contains(" ann : request served")).count();
      return switch (path) {
        case BESIDE_OFF -> switchedOff - written;
        case BESIDE_HELD -> Tlog.counters().getOrDefault("hold.discarded", 0L) - written;
        default -> written;
      };
    } finally {
      Files.delete(file);
    }
  }
}
