package io.tlog.internal.config;

import java.util.Map;

/** What {@code io.tlog:type=Tlog} shows. */
public interface TlogMXBean {
  String getVerbosity();

  void setVerbosity(String rules);

  String getLevel();

  void setLevel(String level);

  String getTagFilter();

  void setTagFilter(String filter);

  Map<String, Long> getCounters();

  boolean flush();
}
