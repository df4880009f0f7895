package io.tlog.junit;

import io.tlog.Tlog;
import io.tlog.internal.seam.LevelControl;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One test's hold on the process's events and levels.
 *
 * <p>Captures may overlap and end in any order. So none of them saves and restores the levels; they
 * are worked out anew from the captures that are open. The class's monitor guards the static state.
 *
 * <p>A test's levels are a layer above all others. Restoring saved rules would also undo what
 * Spring Boot or Logback sets during the test.
 */
final class ProcessCapture {
  private static final List<ProcessCapture> OPEN = new ArrayList<>();
  private static final JulCapture JUL = new JulCapture();
  private static Map<String, Integer> levelsInForce = Map.of();

  private final Map<String, Integer> levels;
  private final AutoCloseable sink;

  private ProcessCapture(LoggedEvents events, String rules) {
    levels = LevelControl.parse(rules); // First, so that a mistake in them changes nothing.
    sink = Tlog.addSink(events);
  }

  static synchronized ProcessCapture open(LoggedEvents events, String rules) {
    ProcessCapture capture = new ProcessCapture(events, rules);
    OPEN.add(capture);
    JUL.attach();
    updateLevels();
    return capture;
  }

  static synchronized boolean areOverlapping() {
    return OPEN.size() > 1;
  }

  void close() {
    synchronized (ProcessCapture.class) {
      OPEN.remove(this);
      updateLevels();
      if (OPEN.isEmpty()) {
        JUL.detach();
      }
    }
    try {
      sink.close();
    } catch (Exception e) {
      throw new IllegalStateException("cannot remove the test's sink", e);
    }
  }

  private static void updateLevels() {
    Map<String, Integer> wanted = new HashMap<>();
    for (ProcessCapture capture : OPEN) {
      capture.levels.forEach((name, level) -> wanted.merge(name, level, Math::min));
    }
    if (!wanted.equals(levelsInForce)) {
      levelsInForce = wanted;
      JUL.setLevels(wanted, () -> new LevelControl(Tlog.logger()).setOverridingLevels(wanted));
    }
  }
}
