package io.tlog.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.tlog.testing.Child;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Runs the parts that are named, and prints each as a Markdown table. */
public final class Tables {
  private Tables() {}

  public static void main(String[] arguments) throws Exception {
    System.setOut(new PrintStream(System.out, true, UTF_8));
    Path scratch = Files.createTempDirectory("tlog-benchmark");
    System.out.println(
        "Java " + Runtime.version() + ", " + Runtime.getRuntime().availableProcessors() + " cores");
    try {
      for (String part :
          arguments.length > 0
              ? List.of(arguments)
              : List.of("calls", "files", "collector", "compression", "startup")) {
        switch (part) {
          case "calls" -> CallsTable.print();
          case "files" -> FileThroughput.print(scratch);
          case "collector" -> CollectorThroughput.print(scratch);
          case "compression" -> Compression.print(scratch);
          case "startup" -> Startup.print();
          case "large-files" -> LargeFiles.print(scratch);
          default -> throw new IllegalArgumentException("there is no part " + part);
        }
      }
    } finally {
      try (Stream<Path> files = Files.walk(scratch)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }
  }

  static void heading(String... columns) {
    System.out.println();
    row((Object[]) columns);
    System.out.println("|---".repeat(columns.length) + "|");
  }

  static void row(Object... cells) {
    System.out.println(Stream.of(cells).map(String::valueOf).collect(joining(" | ", "| ", " |")));
  }

  /** A JVM with its default compilers and collector. */
  static Child jvm(Class<?> main, Object... arguments) {
    return Child.java("-Xmx2g", "-cp", System.getProperty("java.class.path"), main.getName())
        .arguments(arguments)
        .within(Duration.ofMinutes(10));
  }
}
