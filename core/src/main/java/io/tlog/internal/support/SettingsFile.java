package io.tlog.internal.support;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The file that TLOG_CONFIG names, or else {@code tlog.properties} on the class path.
 *
 * <p>A named file is followed by reading it through its path each second. Unlike a watch on its
 * folder, that also sees a swapped symbolic link and a network drive. An edit counts once two
 * readings agree, so that a file which is being written is not taken half done.
 */
final class SettingsFile {
  private static final String RESOURCE = "tlog.properties";
  private static final long POLL_NANOS = 1_000_000_000;
  private static final int MOST_BYTES = 1 << 20;

  private final String path;
  private volatile Map<String, String> values = Map.of();

  /** The file's text at one moment, or why it could not be read. */
  private record Reading(String text, String failure) {
    boolean isSame(Reading other) {
      return text.equals(other.text) && failure.equals(other.failure);
    }
  }

  // Only the polling thread uses these.
  private Reading handled;
  private Reading previous;

  /** The path is empty if none is named. */
  SettingsFile(String path) {
    this.path = path;
    handled = previous = read();
    try {
      values = parse(handled);
    } catch (IllegalArgumentException e) {
      Notices.tell(name() + " is ignored: " + e.getMessage());
    }
  }

  /** Returns a variable's name as a system property. */
  static String key(String variable) {
    return Text.keyword(variable).replace('_', '.').replace('-', '.');
  }

  String get(String variable) {
    return values.getOrDefault(key(variable), "");
  }

  Set<String> keys() {
    return values.keySet();
  }

  private String name() {
    return "the settings file " + (path.isEmpty() ? RESOURCE : path);
  }

  private Reading read() {
    try (InputStream in = path.isEmpty() ? resource() : new FileInputStream(path)) {
      byte[] bytes = in == null ? new byte[0] : in.readNBytes(MOST_BYTES + 1);
      return bytes.length > MOST_BYTES
          ? new Reading("", "it is over 1 MiB")
          : new Reading(Text.decode(bytes), "");
    } catch (IOException e) {
      return new Reading("", Notices.describe(e));
    }
  }

  private static @Nullable InputStream resource() {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    InputStream found = context == null ? null : context.getResourceAsStream(RESOURCE);
    // A search that finds nothing opens every jar, so none is made twice.
    return found != null || Objects.equals(context, SettingsFile.class.getClassLoader())
        ? found
        : SettingsFile.class.getResourceAsStream("/" + RESOURCE);
  }

  private static Map<String, String> parse(Reading reading) {
    if (!reading.failure.isEmpty()) {
      throw new IllegalArgumentException(reading.failure);
    }
    Map<String, String> parsed = new HashMap<>();
    if (reading.text.isEmpty()) {
      return parsed;
    }
    // The format drops a backslash that escapes nothing, which would turn a Windows path into
    // another.
    Matcher stray =
        Pattern.compile(
                "(?m)^(?![ \\t]*[#!])(?:[^\\\\\\r\\n]++|\\\\(?:u\\p{XDigit}{4}|[^\\p{Alnum}\\r\\n]))*+\\\\\\p{Alnum}")
            .matcher(reading.text);
    if (stray.find()) {
      throw new IllegalArgumentException(
          "line "
              + reading.text.substring(0, stray.end()).lines().count()
              + " has a lone backslash; write / or two of them");
    }
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(reading.text.replace('\u00A0', ' ')));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    properties
        .stringPropertyNames()
        .forEach(name -> parsed.put(key(name), properties.getProperty(name).strip()));
    return parsed;
  }

  Runnable follow(Map<String, Function<String, Runnable>> live) {
    if (path.isEmpty()) {
      return () -> {};
    }
    return Background.every("tlog-settings", POLL_NANOS, () -> poll(live))::stop;
  }

  private void poll(Map<String, Function<String, Runnable>> live) {
    Reading now = read();
    if (now.isSame(previous) && !now.isSame(handled)) {
      apply(now, live);
      handled = now;
    }
    previous = now;
  }

  private void apply(Reading edit, Map<String, Function<String, Runnable>> live) {
    List<Runnable> actions = new ArrayList<>();
    String where = "";
    try {
      Map<String, String> next = parse(edit);
      Set<String> keys = new TreeSet<>(next.keySet());
      keys.addAll(values.keySet());
      for (String key : keys) {
        String value = next.getOrDefault(key, "");
        if (!value.equals(values.getOrDefault(key, ""))) {
          where = key + ": ";
          actions.add(action(key, value, live));
        }
      }
      values = next;
    } catch (IllegalArgumentException e) {
      Notices.tell(name() + " is broken, so the old settings stay: " + where + e.getMessage());
      return;
    }
    actions.forEach(Runnable::run);
  }

  private Runnable action(String key, String value, Map<String, Function<String, Runnable>> live) {
    String variable = Environment.variable(key);
    Function<String, Runnable> parser = live.get(variable);
    String changed = key + " has changed in " + name() + ", but ";
    if (!Environment.outsideFile(variable).isEmpty()) {
      return () -> Notices.tell(changed + variable + " or its property overrides it");
    }
    return parser != null
        ? parser.apply(value)
        : () ->
            Notices.tell(
                changed
                    + "only "
                    + String.join(
                        ", ", new TreeSet<>(live.keySet().stream().map(SettingsFile::key).toList()))
                    + " apply without a restart");
  }
}
