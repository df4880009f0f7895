package io.tlog.internal.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.internal.pipeline.Output;
import io.tlog.testing.StandardError;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProcessOutputsTest {
  @TempDir Path folder;

  private static List<String> noticesOfConsoleStandingIn(
      boolean settingsMayFollow, String... texts) {
    try (StandardError err = new StandardError()) {
      List<Output> outputs = ProcessOutputs.open(List.of(texts), List.of(), settingsMayFollow);
      outputs.forEach(Output::close);
      assertThat(outputs).singleElement().matches(output -> ProcessOutputs.isConsole(output.text));
      return err.notices();
    }
  }

  @Test
  void patternThatIsNotSetIsReportedOnceNoSettingsCanFollow() {
    String text = folder + "/au.log?pattern=audit";

    assertThat(noticesOfConsoleStandingIn(true, text)).isEmpty();
    assertThat(noticesOfConsoleStandingIn(false, text))
        .singleElement()
        .asString()
        .contains("TLOG_PATTERN_AUDIT is not set");
  }

  @Test
  void otherMistakeIsReportedAtOnce() {
    assertThat(noticesOfConsoleStandingIn(true, folder + "/au.log?level=loud")).hasSize(1);
  }

  @Test
  void restOfADateThatACommaCutIsNoFile() {
    assertThat(
            noticesOfConsoleStandingIn(
                false, folder + "/a.log?archive=a.%d{yyyy", folder + "/UTC}.log"))
        .singleElement()
        .asString()
        .contains("write ; for it");
    assertThat(folder).isEmptyDirectory();
  }
}
