package io.tlog.logback;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.spi.LogbackServiceProvider;
import ch.qos.logback.core.PropertyDefinerBase;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.slf4j.helpers.NOP_FallbackServiceProvider;

/** tlog's first log comes while another thread starts SLF4J. */
class StartUpIT {
  private static final CompletableFuture<Boolean> PAUSED = new CompletableFuture<>();
  private static final CompletableFuture<Boolean> RESUMED = new CompletableFuture<>();

  @TempDir Path folder;

  private static void pause() {
    PAUSED.complete(true);
    RESUMED.join();
  }

  public static final class BeforeLogback extends LogbackServiceProvider {
    @Override
    public void initialize() {
      pause();
      super.initialize();
    }
  }

  public static final class BeforeAnotherProvider extends NOP_FallbackServiceProvider {
    @Override
    public void initialize() {
      pause();
    }
  }

  public static final class InTheXml extends PropertyDefinerBase {
    @Override
    public String getPropertyValue() {
      pause();
      return "over";
    }
  }

  static final class Program {
    private Program() {}

    public static void main(String[] arguments) throws InterruptedException {
      Thread starter = new Thread(() -> LoggerFactory.getLogger("library"));
      starter.setDaemon(true);
      starter.start();
      PAUSED.join();
      for (int i = Integer.parseInt(arguments[0]); i > 0; i--) {
        Tlog.logger("shop").info("early");
      }
      Tlog.logger("shop").debug("below the level");
      if (arguments[1].equals("stuck")) {
        return;
      }
      RESUMED.complete(true);
      starter.join();
      if (arguments[1].equals("more")) {
        Tlog.logger("shop").info("late");
        LoggerFactory.getLogger("library").info("theirs");
      }
    }
  }

  private Child program(int logs, String then) throws IOException {
    String xml =
        """
        <configuration>
          <define name="pause" class="%s"/>
          <appender name="OUT" class="ch.qos.logback.core.ConsoleAppender">
            <encoder><pattern>%%t %%M %%m%%n</pattern></encoder>
          </appender>
          <root level="INFO"><appender-ref ref="OUT"/></root>
        </configuration>
        """
            .formatted(InTheXml.class.getName());
    return Child.of(Program.class, logs, then)
        .jvm(
            "-Dslf4j.internal.verbosity=WARN",
            "-Dlogback.configurationFile=" + Files.writeString(folder.resolve("own.xml"), xml));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void eachLogArrivesOnceAndInOrder(boolean beforeLogback) throws Exception {
    Child child = program(1, "more").env("TLOG_HOLD", "debug");
    if (beforeLogback) {
      child.jvm("-Dslf4j.provider=" + BeforeLogback.class.getName());
    }
    child.run();

    assertThat(child.out().lines())
        .containsExactly("main main early", "main main late", "main main theirs");
    assertThat(child.err()).isEmpty();
  }

  @Test
  void backlogNeedsNoFurtherLogAndItsOverflowIsReported() throws Exception {
    Child child = program(10_005, "nothing").run();

    assertThat(child.out().lines()).hasSize(10_000);
    assertThat(child.err()).contains("SLF4J is still starting");
  }

  @Test
  void startThatNeverEndsIsReportedAtTheExit() throws Exception {
    assertThat(program(1, "stuck").run().err()).contains("ends while SLF4J starts");
  }

  @Test
  void consoleGetsTheBacklogIfTheProviderIsAnother() throws Exception {
    Child child =
        program(1, "more").jvm("-Dslf4j.provider=" + BeforeAnotherProvider.class.getName()).run();

    assertThat(child.err()).contains("and not Logback").containsOnlyOnce("early").contains("late");
  }
}
