package io.tlog.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.tlog.testing.Child;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.stream.Stream;

/** Runs the parts that are named, and prints each as a Markdown table. */
public final class Tables {
  private Tables() {}

  public static void main(String[] arguments) throws Exception {
    System.setOut(new PrintStream(System.out, true, UTF_8));
    Plan plan;
    try {
      plan = Plan.parse(arguments);
    } catch (IllegalArgumentException e) {
      new PrintStream(System.err, true, UTF_8).println(e.getMessage());
      System.exit(2);
      return;
    }
    Path scratch = Files.createTempDirectory("tlog-benchmark");
    System.out.println(
        "Java " + Runtime.version() + ", " + Runtime.getRuntime().availableProcessors() + " cores");
    try {
      for (Plan.Part part : plan.parts()) {
        switch (part) {
          case SERVICES -> ServicesTable.print(plan, scratch);
          case CALLS -> CallsTable.print(plan.rows(), plan.turns());
          case FILES -> FileThroughput.print(scratch);
          case HOLD -> HeldRequests.print(scratch);
          case QUERIES -> Queries.print(scratch);
          case COLLECTOR -> CollectorThroughput.print(scratch);
          case COMPRESSION -> Compression.print(scratch);
          case STARTUP -> Startup.print();
          case BOOT -> BootTable.print(plan.turns(), scratch);
          case LARGE_FILES -> LargeFiles.print(scratch);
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
    return Child.java("-Xmx2g", "-cp", ClassPaths.withSdkSender(false), main.getName())
        .arguments(arguments)
        .within(Duration.ofMinutes(10));
  }
}
