package io.tlog.spring.internal.metrics;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.tlog.Level;
import io.tlog.Tlog;
import io.tlog.internal.seam.LevelControl;
import io.tlog.internal.support.Text;
import io.tlog.spring.internal.logging.TlogLoggingSystem;
import java.util.EnumSet;
import java.util.function.ToLongFunction;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;

/**
 * Counts logs by level as {@code logback.events}. It keeps the name that Micrometer gives Logback's
 * count, because an alert on a metric that has vanished never fires.
 */
@AutoConfiguration
@ConditionalOnClass(MeterBinder.class)
@ConditionalOnBean(TlogLoggingSystem.class)
public final class LogEventMetrics implements MeterBinder {
  private LogEventMetrics() {}

  @Override
  public void bindTo(MeterRegistry registry) {
    ToLongFunction<Level> logs = new LevelControl(Tlog.logger()).countLogs();
    for (Level level : EnumSet.range(Level.TRACE, Level.ERROR)) {
      // The counts are the process's, and an earlier application context may have added to them.
      long before = count(logs, level);
      FunctionCounter.builder("logback.events", this, unused -> count(logs, level) - before)
          .tag("level", Text.keyword(level.name()))
          .description("Logs that passed the level filter")
          .baseUnit("events")
          .register(registry);
    }
  }

  /** Logback has no fatal level, and gets such logs of other APIs as errors. */
  private static long count(ToLongFunction<Level> logs, Level level) {
    return logs.applyAsLong(level) + (level == Level.ERROR ? logs.applyAsLong(Level.FATAL) : 0);
  }
}
