package io.tlog.spring.internal.logging;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.seam.Framework;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.spring.internal.settings.BootProperties;
import io.tlog.spring.internal.settings.ServiceLabels;
import java.io.File;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.logging.LogFile;
import org.springframework.util.ClassUtils;

/**
 * Turns Boot's {@code logging.*} properties into destinations and labels. It notes each property
 * that it uses, so that all others can be reported, including those that a later Boot adds.
 */
final class LoggingProperties {
  /** What Boot applies itself, or what asks for nothing that tlog does not do anyway. */
  private static final String NOT_OURS =
      "logging(level|group).*|logging(file(name|path)|registershutdownhook|expectcorrelationid)";

  private static final List<String> CONFIG_FILES =
      List.of(
          "logback-spring.xml",
          "logback.xml",
          "logback-test.xml",
          "log4j2-spring.xml",
          "log4j2.xml");

  private static final String LOOK_OPTIONS =
      "pattern|date|time|file|method|caller|thread|showtags|scheme|\\w+width";

  private static final String ROLLING = "logging.logback.rollingpolicy.";

  /** Under Spring Cloud, logging is started up to three times. */
  private static final AtomicReference<List<String>> REPORTED = new AtomicReference<>(List.of());

  private final BootProperties properties;
  private final BootLines lines;
  private final @Nullable LogFile file;
  private final Set<String> used = new HashSet<>();

  /** The names of the properties that are set, by their letters. */
  private final Map<String, String> names = new HashMap<>();

  /** The variables that stand in for properties, by those properties' letters. */
  private final Map<String, String> variables = new TreeMap<>();

  LoggingProperties(BootProperties properties, BootLines lines, @Nullable LogFile file) {
    this.lines = lines;
    this.properties = properties;
    this.file = file;
    properties
        .names("logging")
        .forEach(name -> names.putIfAbsent(BootProperties.letters(name), name.toString()));
  }

  /**
   * Boot hands its properties to Logback as variables, so a variable of the same name works there
   * too.
   */
  String valueOf(String key) {
    String variable =
        key.startsWith(ROLLING)
            ? "LOGBACK_ROLLINGPOLICY_" + key.substring(ROLLING.length())
            : key.replaceFirst(
                "^logging\\.(charset|threshold|structured\\.format)\\.(console|file)$",
                "$2_LOG_$1");
    String property = properties.get(key);
    if (variable.equals(key)) {
      return property;
    }
    String name = variable.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_");
    String value =
        System.getProperty(
                name, property.isEmpty() ? requireNonNullElse(System.getenv(name), "") : property)
            .strip();
    if (!value.equals(property)) {
      variables.put(BootProperties.letters(key), name);
    }
    return value;
  }

  /** Returns the value if it is one that can be honoured, and otherwise the fallback. */
  private String use(String key, String accepted, String fallback) {
    String value = valueOf(key);
    if (!value.matches("(?i)" + accepted)) {
      return fallback;
    }
    used.add(BootProperties.letters(key));
    return value;
  }

  /**
   * Returns the destinations that {@code tlog.output} names, if any, with those that Boot's
   * properties add.
   */
  List<String> destinations(List<String> named) {
    List<String> all = new ArrayList<>();
    boolean console =
        !use("logging.console.enabled", "true|false", "true").equalsIgnoreCase("false");
    // Spans stay out of Boot's console and file, which would otherwise get lines for each request.
    for (String text : named.isEmpty() ? List.of("stdout?only=logs") : named) {
      if (file != null
          && isPath(target(text), Path.of(file.toString()).toAbsolutePath().normalize())
          && target(text).matches("(?i).*\\.(log|txt)")) {
        addWithLine(text, "file", all);
      } else if (!Text.keyword(target(text)).matches("-|std(out|err)")) {
        all.add(text);
      } else if (console) {
        addWithLine(withColour(withOptions(text, "console")), "console", all);
      }
    }
    if (file != null) {
      Path path = Path.of(file.toString()).toAbsolutePath().normalize();
      String rolling = rolling(path);
      String text =
          withOption(withOptions(path + "?only=logs&" + rolling, "file"), "format", "text");
      if (named.stream().noneMatch(other -> isPath(target(other), path))) {
        addWithLine(text, "file", all);
      }
    } else {
      // They would do nothing under Logback either, as in a profile that has no file.
      markUsed("logginglogbackrollingpolicy.*|logging.*file");
    }
    return all.isEmpty() ? List.of("discard") : all;
  }

  /**
   * A destination that gets spans too, or that sets the look of tlog's own console, keeps that
   * look.
   */
  private void addWithLine(String text, String place, List<String> all) {
    if (!isText(text)) {
      markUsed("loggingpattern" + place); // Boot ignores it too.
      all.add(text);
      return;
    }
    String encoded = withOption(text, "charset", charset(place));
    boolean ownLook = text.matches("(?i).*[?&]\\s*(" + LOOK_OPTIONS + ")\\b.*");
    boolean usual =
        text.matches("(?i).*[?&]only=logs(&.*)?")
            && Environment.PROCESS.get("TLOG_PATTERN").isEmpty();
    if (ownLook || !(usual || lines.isSet(place))) {
      all.add(encoded);
      return;
    }
    markUsed(
        "logging(pattern(level|dateformat|correlation|"
            + place
            + ")|exceptionconversionword|includeapplication.*)");
    lines.reportMistake(place);
    if (!lines.isOff(place)) {
      all.add(
          withOption(withOption(encoded, "pattern", BootLines.nameOf(place)), "packaging", "on"));
    }
  }

  /** One that cannot be used is reported among the properties that are not. */
  private String charset(String place) {
    String name = valueOf("logging.charset." + place);
    return name.matches("\\p{Alnum}[\\w.:+-]*") && Charset.isSupported(name)
        ? use("logging.charset." + place, "(?!utf-?(16|32)).*", "")
        : "";
  }

  /** The expression is matched against the names' letters and digits. */
  private void markUsed(String keys) {
    names.keySet().stream().filter(key -> key.matches(keys)).forEach(used::add);
  }

  private static boolean isText(String destination) {
    return !destination.matches("(?i).*[?&]format=(?!text).*");
  }

  private static String target(String destination) {
    return destination.split("\\?", 2)[0].strip();
  }

  private static boolean isPath(String target, Path path) {
    return new File(target).getAbsoluteFile().toURI().normalize().equals(path.toFile().toURI());
  }

  /**
   * The defaults are Boot's for Logback: 10 MB or a day to a file, gzipped, and kept for a week.
   */
  private String rolling(Path path) {
    String archive = archive(path);
    String size = "\\d+ ?[KMGT]?B?";
    List<String> keep = new ArrayList<>();
    use(
        ROLLING + "clean-history-on-start",
        "true|false",
        ""); // Old files are always pruned at the start.
    String periods = use(ROLLING + "max-history", "\\d{1,6}", "7");
    String total = use(ROLLING + "total-size-cap", size, "0");
    if (!periods.matches("0+")) {
      keep.add(
          Framework.periodOfArchive(archive).multipliedBy(Long.parseLong(periods)).toSeconds()
              + "s");
    }
    if (!total.matches("0+\\D*")) {
      keep.add(withUnit(total));
    }
    return "rotate="
        + withUnit(use(ROLLING + "max-file-size", size, "10MB"))
        + "&archive="
        + archive
        + (keep.isEmpty() ? "" : "&keep=" + String.join(";", keep));
  }

  /** Returns the names of rotated files, encoded as an option. */
  private String archive(Path path) {
    String key = ROLLING + "file-name-pattern";
    try {
      String names = encode(lines.fillIn(valueOf(key)));
      // Logback's policy needs both a date and a count, too.
      if (names.matches(".*%\\d*i.*") && !Framework.periodOfArchive(names).isZero()) {
        used.add(BootProperties.letters(key));
        return names;
      }
    } catch (IllegalArgumentException e) {
      // It is reported among the properties that are not used.
    }
    return encode(path.toString().replace("%", "%25")) + ".%d{yyyy-MM-dd}.%i.gz";
  }

  private static String encode(String option) {
    return option.replace("&", "%26").replace(";", "%3B");
  }

  private static String withUnit(String size) {
    return Text.keyword(size).endsWith("b") ? size : size + "B";
  }

  private String withOptions(String text, String place) {
    use("logging.charset." + place, "utf-?8", "");
    String format =
        use("logging.structured.format." + place, "ecs|logstash|gelf|gcp|json|logfmt", "");
    String threshold =
        use("logging.threshold." + place, "all|trace|debug|info|warn|error|fatal|off|false", "");
    String frames = use("logging.structured.json.stacktrace.max-throwable-depth", "\\d+", "");
    return withOption(
        withOption(withOption(text, "format", format), "frames", format.isEmpty() ? "" : frames),
        "level",
        threshold.equalsIgnoreCase("false") ? "off" : threshold);
  }

  private String withColour(String text) {
    String ansi = Text.keyword(properties.get("spring.output.ansi.enabled"));
    return isText(text) && ansi.matches("always|never")
        ? withOption(text, "color", ansi.equals("always") ? "on" : "off")
        : text;
  }

  /** An option that the user wrote in {@code tlog.output} stays. */
  private static String withOption(String text, String name, String value) {
    return value.isEmpty() || text.matches("(?i).*[?&]\\s*" + name + "\\b.*")
        ? text
        : text + (text.contains("?") ? "&" : "?") + name + "=" + value;
  }

  /** Call it once {@code otel.*} from the properties are in the environment. */
  Map<String, String> labels() {
    String ecs = "logging.structured.ecs.service.";
    use("logging.include-application-name", "true", "");
    String gelfVersion = use("logging.structured.gelf.service.version", ".*", "");
    Map<String, String> labels =
        ServiceLabels.of(
            properties, use(ecs + "name", ".*", ""), use(ecs + "version", ".+", gelfVersion));
    labels.put("service.environment", use(ecs + "environment", ".*", ""));
    labels.put("service.node.name", use(ecs + "node-name", ".*", ""));
    labels.put("_hostname", use("logging.structured.gelf.host", ".*", ""));
    labels.putAll(properties.map("logging.structured.json.add"));
    markUsed("loggingstructuredjsonadd.+");
    labels.values().removeIf(String::isEmpty);
    return labels;
  }

  /** Names, in one notice, what would have configured Logback and does nothing here. */
  void reportUnused() {
    // Boot 4 sets this itself beside a tracer, whatever the format.
    use("logging.pattern.correlation", "%correlationId.*", "");
    List<String> unused = new ArrayList<>();
    ClassLoader loader =
        requireNonNullElse(ClassUtils.getDefaultClassLoader(), ClassLoader.getSystemClassLoader());
    CONFIG_FILES.stream().filter(name -> loader.getResource(name) != null).forEach(unused::add);
    Map<String, String> given = new TreeMap<>(names);
    given.putAll(variables);
    given.forEach(
        (key, name) -> {
          if (!key.matches(NOT_OURS) && !used.contains(key)) {
            unused.add(name);
          }
        });
    if (!unused.isEmpty() && !unused.equals(REPORTED.getAndSet(unused))) {
      Notices.tell(
          "these logging settings are not supported, and are ignored: "
              + String.join(", ", unused)
              + "; use tlog.output and its options, or keep Logback with tlog-spring-boot-starter-logback");
    }
  }
}
