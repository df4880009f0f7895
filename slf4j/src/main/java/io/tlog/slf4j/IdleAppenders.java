package io.tlog.slf4j;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.support.Notices;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Finds libraries that need Logback to get any logs, and so get none through this provider. Most
 * have "logback" in the name of their jar. The best-known ones are also looked for by a class,
 * which finds them inside a shaded jar too.
 *
 * <p>This runs before every program's first log, so it uses no lambdas and no regular expressions.
 */
final class IdleAppenders {
  /** Each library, and a class of it. */
  private static final String[][] KNOWN = {
    {"sentry-logback", "io/sentry/logback/SentryAppender.class"},
    {"logcaptor", "nl/altindag/log/LogCaptor.class"},
    {"dropwizard-logging", "io/dropwizard/logging/common/BootstrapLogging.class"},
    {"splunk-library-javalogging", "com/splunk/logging/HttpEventCollectorLogbackAppender.class"}
  };

  /** Logback itself, what only formats its lines, and what tlog's bridge takes the place of. */
  private static final List<String> NO_APPENDERS =
      List.of(
          "logback-core",
          "logback-classic",
          "logback-access",
          "logback-json",
          "logback-jackson",
          "encoder",
          "opentelemetry-logback-",
          "tlog-");

  private static final String MANIFEST = "META-INF/MANIFEST.MF";

  private IdleAppenders() {}

  static void report(ClassLoader loader) {
    Set<String> found = new TreeSet<>();
    for (String[] library : KNOWN) {
      if (loader.getResource(library[1]) != null) {
        found.add(library[0]);
      }
    }
    for (String entry : classPath(loader)) {
      String artifact = artifactOf(entry.replace(File.separatorChar, '/'));
      boolean idle = artifact.contains("logback");
      for (String part : NO_APPENDERS) {
        idle &= !artifact.contains(part);
      }
      if (idle && !artifact.equals(application())) {
        found.add(artifact);
      }
    }
    if (!found.isEmpty()) {
      TlogServiceProvider.checkCore();
      Notices.tell(
          String.join(", ", found)
              + " will get no logs, because tlog has replaced Logback. To keep Logback, use"
              + " io.tlog:tlog-logback in place of tlog-slf4j, or in Spring Boot io.tlog:tlog-spring-boot-starter-logback; otherwise remove that dependency");
    }
  }

  private static List<String> classPath(ClassLoader loader) {
    List<String> entries = new ArrayList<>();
    if (loader instanceof URLClassLoader own) {
      for (URL url : own.getURLs()) {
        entries.add(pathOf(url));
      }
    } else {
      String both =
          System.getProperty("java.class.path", "")
              + File.pathSeparator
              + System.getProperty("jdk.module.path", "");
      Collections.addAll(entries, both.split(File.pathSeparator, -1));
    }
    try {
      // A jar that another's Class-Path names is in neither list. The search for the known classes
      // has opened every jar already, and no manifest is read, so this costs little.
      for (URL manifest : Collections.list(loader.getResources(MANIFEST))) {
        entries.add(pathOf(manifest).replace("!/" + MANIFEST, ""));
      }
    } catch (IOException e) {
      // The jars that are listed can still be reported.
    }
    return entries;
  }

  static String pathOf(URL url) {
    try {
      return URLDecoder.decode(url.getPath().replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      return url.getPath(); // Not every loader encodes its paths.
    }
  }

  /** Returns the artifact that {@code java -jar} runs, or "". */
  private static String application() {
    String path = System.getProperty("java.class.path", "");
    if (path.isEmpty() || !System.getProperty("sun.java.command", "").startsWith(path)) {
      return "";
    }
    try {
      // The loader knows the jar by its real name, and not by a link's.
      return artifactOf(new File(path).getCanonicalFile().getName());
    } catch (IOException e) {
      return artifactOf(new File(path).getName());
    }
  }

  /**
   * Returns the name of the innermost jar without its version, or "" for a folder or the
   * application's own jar.
   */
  private static String artifactOf(String entry) {
    int end = entry.lastIndexOf(".jar");
    if (end < 0
        || entry.indexOf('/', end + ".jar!/".length()) >= 0
        || System.getProperty("sun.java.command", "").startsWith(entry)) {
      return "";
    }
    String name = entry.substring(entry.lastIndexOf('/', end) + 1, end);
    for (int at = 0; at + 1 < name.length(); at++) {
      if (name.charAt(at) == '-' && Character.isDigit(name.charAt(at + 1))) {
        return name.substring(0, at);
      }
    }
    return name;
  }
}
