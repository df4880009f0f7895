package io.tlog.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A figure counts only if a user can reach it, so the benchmarks use what a user can. */
class PublicApiOnlyTest {
  /** The jcstress tests are left out, because they test internal classes from the inside. */
  private static List<String> sourcesThatName(String regex) throws IOException {
    Path root = Project.path("benchmarks/src/main/java");
    Path stress = root.resolve("io/tlog/benchmarks/stress");
    List<String> found = new ArrayList<>();
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        if (!file.startsWith(stress)
            && Pattern.compile(regex).matcher(Files.readString(file)).find()) {
          found.add(file.getFileName().toString());
        }
      }
    }
    return found;
  }

  @Test
  void noBenchmarkUsesTheInternalsOfCore() throws IOException {
    assertThat(sourcesThatName("io\\.tlog\\.internal\\.")).isEmpty();
  }

  @Test
  void onlyTheStubTransportAndTheStartersBeanAreThoseOfAnotherModule() throws IOException {
    assertThat(sourcesThatName("io\\.tlog\\.\\w+\\.internal\\."))
        .containsExactlyInAnyOrder("UnsentExport.java", "MicrometerCalls.java");
  }
}
