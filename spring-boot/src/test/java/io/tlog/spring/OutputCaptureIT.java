package io.tlog.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** A unit test of a Boot project, which never starts a SpringApplication. */
class OutputCaptureIT {
  /** It is source, because Boot's test support must stay off this module's class path. */
  private static final String UNIT_TEST =
      """
      import org.junit.jupiter.api.RepeatedTest;
      import org.junit.jupiter.api.extension.ExtendWith;
      import org.junit.platform.engine.discovery.DiscoverySelectors;
      import org.junit.platform.launcher.core.*;
      import org.springframework.boot.test.system.*;

      @ExtendWith(OutputCaptureExtension.class)
      public class UnitTest {
        @RepeatedTest(2)
        void logs(CapturedOutput output) {
          org.slf4j.LoggerFactory.getLogger("shop").info("from slf4j");
          io.tlog.Tlog.info("from tlog");
          System.out.println("out=" + count(output.getOut()) + " err=" + count(output.getErr()));
        }

        static long count(String text) {
          return text.lines().filter(line -> line.matches(".*from (slf4j|tlog).*")).count();
        }

        public static void main(String[] arguments) {
          LauncherFactory.create().execute(LauncherDiscoveryRequestBuilder.request()
              .selectors(DiscoverySelectors.selectClass(UnitTest.class)).build());
        }
      }
      """;

  @TempDir Path folder;

  private Child unitTest(int boot) throws IOException {
    return Child.java(
        "-XX:TieredStopAtLevel=1",
        "-cp",
        String.join(
            File.pathSeparator,
            Project.path("spring-boot/target/boot-test-" + boot) + File.separator + "*",
            System.getProperty("java.class.path")),
        Files.writeString(folder.resolve("UnitTest.java"), UNIT_TEST));
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4})
  void eachTestFindsItsLogsInStandardOutput(int boot) throws Exception {
    assertThat(unitTest(boot).run().out().lines().filter(line -> line.startsWith("out=")))
        .containsExactly("out=2 err=0", "out=2 err=0");
  }

  @Test
  void deviceThatIsSetWins() throws Exception {
    assertThat(unitTest(3).env("LOG_DEVICE", "stderr").run().out()).contains("out=0 err=2");
  }

  static final class Program {
    public static void main(String[] arguments) {
      LoggerFactory.getLogger("shop").info("before Boot");
    }
  }

  @Test
  void programWithoutTheTestSupportKeepsStandardError() throws Exception {
    Child child = Child.of(Program.class).run();
    assertThat(child.out()).isEmpty();
    assertThat(child.err()).contains("before Boot");
  }
}
