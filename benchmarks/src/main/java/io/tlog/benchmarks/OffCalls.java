package io.tlog.benchmarks;

import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.Tlog;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.logging.log4j.core.appender.CountingNoOpAppender;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** A call that is switched off, on a logger in a static field as programs have it. */
@State(Scope.Thread)
public class OffCalls {
  private static final AtomicLong WRITTEN = new AtomicLong();
  private static final Logger LOG =
      Tlog.builder()
          .sink((event, offset, length) -> WRITTEN.incrementAndGet())
          .level(Level.INFO)
          .verbosity("http,com.shop.pay.*,Server=timing")
          .build()
          .named(Peers.NAME);
  private static final CountingNoOpAppender APPENDER = CountingNoOpAppender.createAppender("count");
  private static final org.apache.logging.log4j.Logger LOG4J =
      Peers.log4j(false, (config, layout) -> APPENDER);

  @TearDown
  public void check() {
    LOG.v("http").info("on");
    LOG4J.info("on");
    Work.check(2, WRITTEN.get() + APPENDER.getCount());
  }

  @Benchmark
  public void level(Work work) {
    LOG.debug("request served", "method", work.method, "path", work.path);
  }

  @Benchmark
  public void topic(Work work) {
    LOG.v("sql").printw("request served", "method", work.method, "path", work.path);
  }

  @Benchmark
  public void log4j(Work work) {
    LOG4J.debug("request served {} {}", work.method, work.path);
  }
}
