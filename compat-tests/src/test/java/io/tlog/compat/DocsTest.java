package io.tlog.compat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Project;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DocsTest {
  /** What a snippet may take for granted. */
  private static final String SURROUNDINGS =
      """
    import com.sun.net.httpserver.*; import io.opentelemetry.api.*; import io.opentelemetry.sdk.*; import io.opentelemetry.sdk.logs.*;
    import io.opentelemetry.sdk.metrics.*; import io.opentelemetry.sdk.metrics.export.*; import io.opentelemetry.sdk.trace.*;
    import io.opentelemetry.sdk.trace.export.*; import io.tlog.*; import io.tlog.jdk.*; import io.tlog.junit.*; import io.tlog.otel.*;
    import io.tlog.otlp.*; import io.tlog.spi.*; import java.util.concurrent.atomic.*; import java.io.*; import java.net.http.*; import java.nio.file.*; import java.time.*; import java.util.*;
    import java.util.concurrent.*; import org.junit.jupiter.api.*; import static org.junit.jupiter.api.Assertions.*;
    class Snippet {
      static class Checkout {}
      static class Given {
        Logger log; OpenTelemetry openTelemetry; ExecutorService pool; HttpServer server; HttpRequest request;
        SpanExporter exporter; Map<String, String> headers; Exception error;
      }
      class Body extends Given { %s }
    }
    """;

  static Stream<Path> pages() {
    return Stream.concat(
        Stream.of(Project.path("README.md"), Project.path("CONTRIBUTING.md")),
        Stream.of(Project.path("docs").toFile().listFiles())
            .map(File::toPath)
            .filter(page -> page.toString().endsWith(".md")));
  }

  private static List<MatchResult> find(String regex, Path page) throws IOException {
    return Pattern.compile(regex).matcher(Files.readString(page)).results().toList();
  }

  @ParameterizedTest
  @MethodSource("pages")
  void snippetsCompileOrComeFromAnExample(Path page, @TempDir Path folder) throws IOException {
    for (MatchResult snippet : find("(?s)(?:<!-- from (\\S+) -->\n)?```java\n(.*?)```", page)) {
      String code = snippet.group(2);
      if (snippet.group(1) != null) {
        assertThat(Files.readString(Project.path(snippet.group(1))))
            .containsIgnoringWhitespaces(
                code.lines().filter(line -> !line.isBlank()).toArray(String[]::new));
        continue;
      }
      if (code.startsWith("package ")) {
        continue; // A whole program has dependencies of its own, and InstallIT builds it.
      }
      Path source =
          Files.writeString(
              folder.resolve("Snippet.java"),
              SURROUNDINGS.formatted(
                  code.matches("(?s)(@|static ).*")
                      ? code
                      : "void run() throws Exception {" + code + "}"));
      ByteArrayOutputStream errors = new ByteArrayOutputStream();
      int status =
          ToolProvider.getSystemJavaCompiler()
              .run(
                  null,
                  errors,
                  errors,
                  "-proc:none",
                  "-encoding",
                  "UTF-8",
                  "-cp",
                  System.getProperty("java.class.path"),
                  source.toString());
      assertThat(status).as(errors.toString(UTF_8)).isZero();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void linksLeadSomewhere(Path page) throws IOException {
    for (MatchResult link : find("]\\((?!https?:|#)([^)#]+)", page)) {
      assertThat(page.resolveSibling(link.group(1))).exists();
    }
  }

  @Test
  void troubleshootingQuotesRealMessages() throws IOException {
    StringBuilder sources = new StringBuilder();
    // It keeps out of the target folders, where another module's build may be deleting files.
    for (File module : Project.path(".").toFile().listFiles()) {
      Path main = module.toPath().resolve("src/main");
      if (Files.isDirectory(main)) {
        try (Stream<Path> files = Files.walk(main)) {
          for (Path file : files.filter(path -> path.toString().endsWith(".java")).toList()) {
            sources.append(Files.readString(file));
          }
        }
      }
    }
    assertThat(find("(?m)^\\| `([^`]+)`", Project.path("docs/troubleshooting.md")))
        .isNotEmpty()
        .flatExtracting(row -> List.of(row.group(1).split("…")))
        .allMatch(words -> sources.indexOf(words.toString().strip()) >= 0);
  }
}
