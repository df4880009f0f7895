package io.tlog.logback;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.spi.Configurator;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.util.List;
import java.util.ServiceLoader;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MicronautConfigTest extends WithLogback {
  @AfterEach
  void clearProperty() {
    System.clearProperty("logger.config");
  }

  /** Does what Micronaut does, with the folder on the class path, and returns the notices. */
  private List<String> refresh() throws IOException {
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    try (StandardError err = new StandardError();
        URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()}, usual)) {
      thread.setContextClassLoader(loader);
      CONTEXT.reset();
      Configurator first = ServiceLoader.load(Configurator.class).findFirst().orElseThrow();
      first.setContext(CONTEXT);
      first.configure(CONTEXT);
      return err.notices();
    } finally {
      thread.setContextClassLoader(usual);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void propertyNamesAResourceOrAFile(boolean resource) throws Exception {
    String path = Files.writeString(folder.resolve("own.xml"), xml("%m", "")).toString();
    System.setProperty("logger.config", resource ? "own.xml" : path);

    assertThat(refresh()).isEmpty();
    SLF4J.info("theirs");
    TLOG.info("ours");

    assertThat(lines()).containsExactly("theirs", "ours").isEqualTo(messages());
  }

  @Test
  void missingFileGetsANotice() throws Exception {
    System.setProperty("logger.config", "absent.xml");

    assertThat(refresh()).singleElement().asString().contains("absent.xml is neither");
  }

  @Test
  void keyInTheApplicationsFileGetsANotice() throws Exception {
    Files.writeString(
        folder.resolve("application.yml"), "logger:\n  levels: {}\nshop:\n  config: a\n");
    assertThat(refresh()).isEmpty();

    Files.writeString(folder.resolve("application.yml"), "logger:\n  config: own.xml\n");
    Files.writeString(folder.resolve("application.properties"), "logger.config=own.xml\n");
    assertThat(refresh()).hasSize(2).allMatch(notice -> notice.contains("is not read"));
  }
}
