package io.tlog.internal.config;

import io.tlog.internal.filter.Levels;
import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.filter.Verbosity;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import java.lang.management.ManagementFactory;
import java.util.Map;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** The process's pipeline, over JMX. */
final class Management implements TlogMXBean {
  private final Pipeline pipeline;

  private Management(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  /** Returns what undoes the registration. */
  static Runnable register(Pipeline pipeline) {
    try {
      MBeanServer server = ManagementFactory.getPlatformMBeanServer();
      ObjectName free = new ObjectName("io.tlog:type=Tlog");
      // Each application in a container may have its own copy of the library.
      for (int copy = 2; server.isRegistered(free); copy++) {
        free = new ObjectName("io.tlog:type=Tlog,copy=" + copy);
      }
      ObjectName name = server.registerMBean(new Management(pipeline), free).getObjectName();
      return () -> {
        try {
          server.unregisterMBean(name);
        } catch (JMException e) {
          Notices.tell("cannot unregister " + name + ": " + Notices.describe(e));
        }
      };
    } catch (JMException | RuntimeException e) {
      Notices.tell("cannot register with JMX: " + Notices.describe(e));
      return () -> {};
    }
  }

  @Override
  public String getVerbosity() {
    return pipeline.verbosity.toString();
  }

  @Override
  public void setVerbosity(String rules) {
    pipeline.setVerbosity(Verbosity.parse(rules));
  }

  @Override
  public String getLevel() {
    return Levels.name(pipeline.lowestLevel);
  }

  @Override
  public void setLevel(String level) {
    pipeline.lowestLevel = Levels.parse(level);
  }

  @Override
  public String getTagFilter() {
    return pipeline.tagFilter().toString();
  }

  @Override
  public void setTagFilter(String filter) {
    pipeline.setTagFilter(TagFilter.parse(filter));
  }

  @Override
  public Map<String, Long> getCounters() {
    return pipeline.counters();
  }

  @Override
  public boolean flush() {
    return pipeline.flush(Waits.FLUSH_TIMEOUT);
  }
}
