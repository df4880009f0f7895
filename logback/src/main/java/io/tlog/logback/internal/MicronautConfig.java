package io.tlog.logback.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.Notices;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Micronaut's {@code logger.config}, which it does not pass to a configurator such as ours. */
final class MicronautConfig {
  private static final String KEY = "logger.config";

  private MicronautConfig() {}

  /** Returns the file that the setting names, or null to leave the choice to Logback. */
  static @Nullable URL find() {
    if (System.getProperty("logback.configurationFile") != null) {
      return null;
    }
    ClassLoader loader =
        requireNonNullElse(
            Thread.currentThread().getContextClassLoader(), ClassLoader.getSystemClassLoader());
    String name = System.getProperty(KEY, System.getenv("LOGGER_CONFIG"));
    try {
      if (name != null && !name.isBlank()) {
        return locate(name, loader);
      }
      reportIfInApplicationsFile(loader);
    } catch (IOException e) {
      Notices.tell(KEY + " is not applied: " + Notices.describe(e));
    }
    return null;
  }

  private static URL locate(String name, ClassLoader loader) throws IOException {
    URL resource = loader.getResource(name);
    if (resource != null) {
      return resource;
    }
    File file = new File(name);
    if (!file.isFile()) {
      throw new IOException(name + " is neither a resource nor a file");
    }
    return file.toURI().toURL();
  }

  /** Only Micronaut can work out such a value, with its placeholders and environments. */
  private static void reportIfInApplicationsFile(ClassLoader loader) throws IOException {
    for (String type : List.of("properties", "yml", "yaml", "toml")) {
      try (InputStream in = loader.getResourceAsStream("application." + type)) {
        if (in != null && hasKey(new String(in.readAllBytes(), UTF_8))) {
          Notices.tell(
              KEY
                  + " in application."
                  + type
                  + " is not read beside tlog; set it as a system property or as LOGGER_CONFIG");
        }
      }
    }
  }

  private static boolean hasKey(String text) {
    boolean underLogger = false;
    for (String line : text.lines().toList()) {
      if (line.matches("\\s*logger\\.config\\s*[:=].*")
          || (underLogger && line.matches("\\s*config\\s*[:=].*"))) {
        return true;
      }
      if (line.matches("\\[.*|\\w[\\w.-]*:.*")) {
        underLogger = line.startsWith("logger:") || line.startsWith("[logger]");
      }
    }
    return false;
  }
}
