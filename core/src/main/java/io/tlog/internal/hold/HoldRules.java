package io.tlog.internal.hold;

import io.tlog.internal.filter.LevelRules;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Levels;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What is held and within which limits, as in {@code com.shop=debug,slow:2s,total:32MB}. */
public final class HoldRules {
  public static final HoldRules NONE = parse("");

  public final LevelRules levels;

  /** The largest value if no trace counts as slow. */
  final long slowNanos;

  final int traceBytes;
  final long totalBytes;
  private final String text;

  private HoldRules(
      String text, LevelRules levels, long slowNanos, long traceBytes, long totalBytes) {
    this.text = text;
    this.levels = levels;
    this.slowNanos = slowNanos;
    this.traceBytes = (int) Math.min(traceBytes, totalBytes);
    this.totalBytes = totalBytes;
  }

  /** Empty text, or {@code off} alone, holds nothing. */
  public static HoldRules parse(String text) {
    List<String> rules = new ArrayList<>();
    Map<String, String> limits = new HashMap<>();
    for (String term : Text.split(text, ',')) {
      int colon = term.indexOf(':');
      if (colon < 0 || term.indexOf('=') > colon) {
        rules.add(term);
      } else if (limits.put(
              Text.oneOf(term.substring(0, colon), "slow", "trace", "total"),
              term.substring(colon + 1))
          != null) {
        throw new IllegalArgumentException(Text.quote(term) + " sets a limit that is set already");
      }
    }
    if (rules.isEmpty() && !limits.isEmpty()) {
      throw new IllegalArgumentException("it names no level to hold; write it as in debug,slow:2s");
    }
    String slow = limits.get("slow");
    String trace = limits.get("trace");
    String total = limits.get("total");
    return new HoldRules(
        text.strip(),
        LevelRules.parse(String.join(",", rules)),
        slow == null ? Long.MAX_VALUE : Text.duration(slow).toNanos(),
        trace == null ? 256 << 10 : Text.size(trace, "1KB", "1GB"),
        total == null ? 16 << 20 : Text.size(total, "16KB", "64GB"));
  }

  public boolean holdsAnything() {
    for (int level : levels.byName().values()) {
      if (level != Levels.NONE) {
        return true;
      }
    }
    return false;
  }

  @Override
  public String toString() {
    return text;
  }
}
