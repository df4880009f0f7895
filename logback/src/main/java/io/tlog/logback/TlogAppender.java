package io.tlog.logback;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import io.tlog.logback.internal.Entrances;

/**
 * Passes Logback's logs to tlog's destinations. One is on the root logger already, so name this
 * class only for a logger with {@code additivity="false"}, or to put filters in front of those
 * destinations. A log that reaches this appender is not passed on by the automatic one too.
 */
public final class TlogAppender extends UnsynchronizedAppenderBase<ILoggingEvent> {
  /** Logback calls this. */
  public TlogAppender() {}

  @Override
  public void start() {
    Entrances.NAMED.add(this);
    super.start();
  }

  @Override
  public void stop() {
    super.stop();
    Entrances.NAMED.remove(this);
  }

  @Override
  protected void append(ILoggingEvent event) {
    Entrances.take(event);
  }
}
