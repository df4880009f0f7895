package io.tlog.otlp.internal.config;

import io.tlog.internal.hide.Credentials;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The headers of one signal's requests: fixed ones, and those that are asked for each time. */
public final class Headers {
  private static final Set<String> RESERVED_HEADERS =
      Set.of(
          "connection",
          "content-length",
          "content-type",
          "content-encoding",
          "expect",
          "host",
          "upgrade",
          "te",
          "transfer-encoding");

  private static final Pattern LINE =
      Pattern.compile("\\s*([^=:]*?)\\s*[=:]\\s*([\"']?)(.*?)\\2\\s*");

  private final Map<String, String> fixed = new LinkedHashMap<>();
  private final List<Supplier<Map<String, String>>> changing = new ArrayList<>();

  private final Credentials sent = new Credentials();

  public void add(String name, String value) {
    addAll(Map.of(checkedHeader(name, value), value));
  }

  public void add(Supplier<Map<String, String>> source) {
    if (!changing.contains(source)) {
      changing.add(source);
    }
  }

  public Map<String, String> fixed() {
    return fixed;
  }

  void addAll(Map<String, String> checked) {
    fixed.putAll(checked);
    sent.remember(checked);
  }

  /**
   * Returns the headers for one request, or throws IllegalArgumentException if there are none to be
   * had.
   */
  public Map<String, String> current() {

    Map<String, String> all = new LinkedHashMap<>(fixed);
    for (Supplier<Map<String, String>> source : changing) {
      try {
        source.get().forEach((name, value) -> all.put(checkedHeader(name, value), value));
      } catch (RuntimeException e) {
        throw new IllegalArgumentException(
            "cannot get the headers: "
                + (e instanceof IllegalArgumentException ? e.getMessage() : Notices.describe(e)),
            e);
      }
    }
    sent.remember(all);
    return all;
  }

  static Supplier<Map<String, String>> watch(Path file) {
    return new WatchedFiles<>(() -> read(file), file)::require;
  }

  /** Reads {@code name=value} lines. A message never holds a line, which may be a secret. */
  private static Map<String, String> read(Path file) {
    Map<String, String> headers = new LinkedHashMap<>();
    int number = 0;
    try {
      for (String line :
          Text.decode(Files.readAllBytes(file)).replace('\u00A0', ' ').lines().toList()) {
        number++;
        Matcher pair = LINE.matcher(line);
        if (line.isBlank() || line.strip().startsWith("#")) {
          continue;
        }
        if (!pair.matches() || pair.group(3).isEmpty()) {
          throw new IllegalArgumentException("it is not name=value");
        }
        headers.put(checkedHeader(pair.group(1), pair.group(3)), pair.group(3));
      }
    } catch (IOException e) {
      throw new IllegalArgumentException("cannot read " + file + ": " + Notices.describe(e), e);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(file + ": line " + number + ": " + e.getMessage(), e);
    }
    if (headers.isEmpty()) {
      throw new IllegalArgumentException(file + " has no name=value line");
    }
    return headers;
  }

  /** Returns a server's or a library's words, shortened, and without the headers' values. */
  public String redact(String message) {
    String safe = sent.hideIn(message);
    return safe.length() > 300 ? safe.substring(0, 300) + "…" : safe;
  }

  /** One that cannot be sent must not cost the others: without its token, all would be rejected. */
  static Map<String, String> parse(String text) {
    Map<String, String> headers = new LinkedHashMap<>();
    List<String> entries = Text.split(text, ',');
    for (int i = 0; i < entries.size(); i++) {
      try {
        ExportSettings.keyValue(entries.get(i), i)
            .forEach((name, value) -> headers.put(checkedHeader(name, value), value));
      } catch (IllegalArgumentException e) {
        Notices.warn(
            "otlp header " + e.getMessage(),
            "otlp: a header in OTEL_EXPORTER_OTLP_HEADERS, or a signal's own, is left out: "
                + e.getMessage());
      }
    }
    return headers;
  }

  private static String checkedHeader(String name, String value) {
    if (!name.matches("[\\w.-]+")) {
      throw new IllegalArgumentException("a header's name is letters, digits and _ . -");
    }
    if (RESERVED_HEADERS.contains(Text.keyword(name)) || !value.matches("[ -~]*")) {
      throw new IllegalArgumentException(
          "the header " + name + " is set by the protocol, or its value is not printable ASCII");
    }
    return Text.keyword(name);
  }
}
