package io.tlog;

import io.tlog.internal.config.AutomaticLabels;
import io.tlog.internal.support.Text;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads labels from text, as {@code TLOG_LABELS} has them. */
public final class Labels {
  private Labels() {}

  /**
   * Parses {@code env=prod,_hostname,_pid}. These names need no value: {@code _hostname}, {@code
   * _user}, {@code _os}, {@code _arch}, {@code _numcpu}, {@code _javaversion}, {@code _pid}, {@code
   * _timezone}, {@code _execname}, {@code _execmd5}, {@code _execsha1}, {@code _randid} (new at
   * each call) and {@code _runid} (one for the process).
   *
   * @throws IllegalArgumentException if a name is empty, or starts with an underscore, has no value
   *     and is not one of those
   */
  public static Map<String, Object> parse(String text) {
    Map<String, Object> labels = new LinkedHashMap<>();
    for (String label : Text.split(text, ',')) {
      String[] pair = label.split("=", 2);
      String name = pair[0].strip();
      if (name.isEmpty()) {
        throw new IllegalArgumentException("the label " + Text.quote(label) + " has no name");
      }
      if (pair.length == 1 && name.startsWith("_")) {
        labels.put(Text.keyword(name), AutomaticLabels.value(Text.keyword(name)));
      } else {
        labels.put(name, pair.length == 2 ? pair[1].strip() : "");
      }
    }
    return labels;
  }
}
