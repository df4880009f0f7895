package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThatCode;

import io.tlog.testing.Project;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The inputs that start the fuzzer, and those with which it once found a fault. */
class FuzzInputsTest {
  static Stream<Path> inputs() {
    return Fuzz.TARGETS.keySet().stream()
        .flatMap(
            target ->
                Stream.of(
                    Project.path("compat-tests/src/test/resources/fuzz/" + target)
                        .toFile()
                        .listFiles()))
        .map(File::toPath);
  }

  @ParameterizedTest
  @MethodSource("inputs")
  @Timeout(20)
  void doesNoHarm(Path input) {
    assertThatCode(
            () ->
                Fuzz.TARGETS
                    .get(input.getParent().getFileName().toString())
                    .run(Files.readAllBytes(input)))
        .doesNotThrowAnyException();
  }
}
