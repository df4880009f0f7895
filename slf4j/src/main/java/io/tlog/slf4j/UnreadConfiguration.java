package io.tlog.slf4j;

import io.tlog.internal.support.Libraries;
import io.tlog.internal.support.Notices;
import java.net.URL;
import org.jspecify.annotations.Nullable;

/**
 * Names the file that Logback would have read, since its routing and its masks no longer apply. It
 * looks where Logback looks, and in the same order.
 */
final class UnreadConfiguration {
  private UnreadConfiguration() {}

  static void report(ClassLoader loader) {
    String file = find(loader);
    if (file == null) {
      return;
    }
    TlogServiceProvider.checkCore();
    // The starter lists the file in its own notice, with the properties that it ignores.
    if (!Libraries.hasStarterThatReplacesLogback()) {
      Notices.tell(
          file
              + " is not read, because tlog has replaced Logback. Move its settings to"
              + " tlog.properties and remove it, or keep Logback with io.tlog:tlog-logback in place"
              + " of tlog-slf4j");
    }
  }

  private static @Nullable String find(ClassLoader loader) {
    if (!System.getProperty("logback.configurationFile", "").isBlank()) {
      // Not its value, which may be a URL with a password.
      return "the file in logback.configurationFile";
    }
    URL found = loader.getResource("logback-test.xml");
    if (found == null) {
      found = loader.getResource("logback.xml");
    }
    // The whole path, because the file may have come in a library's jar.
    return found == null ? null : IdleAppenders.pathOf(found);
  }
}
