package io.tlog.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.turbo.DuplicateMessageFilter;
import io.tlog.Tlog;
import java.io.ByteArrayOutputStream;
import java.util.function.LongSupplier;
import org.slf4j.LoggerFactory;

/** A message that is over its limit of repeats. Each side writes only the first. */
final class RepeatSides implements SideJvm.Subject {
  private final Work work = new Work();
  private final org.slf4j.Logger log;
  private final LongSupplier arrived;
  private long calls;

  RepeatSides(ServicePath.Side side) {
    if (side == ServicePath.Side.TLOG) {
      System.setProperty("slf4j.provider", "io.tlog.slf4j.TlogServiceProvider");
      System.setProperty("tlog.repeats", "1/1h");
      log = LoggerFactory.getLogger(Peers.NAME);
      arrived = () -> 1 + Tlog.counters().getOrDefault("suppressed", 0L);
    } else {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      log = Peers.logback(out, true);
      DuplicateMessageFilter filter = new DuplicateMessageFilter();
      filter.setAllowedRepetitions(0);
      filter.start();
      ((LoggerContext) LoggerFactory.getILoggerFactory()).addTurboFilter(filter);
      // Logback does not count what it leaves out, so this only checks that one line was written.
      arrived = () -> calls * out.toString(UTF_8).lines().count();
    }
  }

  @Override
  public void burst(int more) {
    for (int i = 0; i < more; i++) {
      work.inMessage(log);
    }
    calls += more;
  }

  @Override
  public long arrived() {
    return arrived.getAsLong();
  }
}
