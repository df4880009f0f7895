package io.tlog.benchmarks;

import static java.util.stream.Collectors.joining;

import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.io.File;
import java.io.IOException;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * From the start of {@code main} to the first line on the console, with no configuration and only
 * the logger's jars on the class path.
 */
final class Startup {
  private Startup() {}

  static final class WithTlog {
    public static void main(String[] arguments) {
      long start = System.nanoTime();
      Tlog.logger("app").info("first line");
      System.out.println(System.nanoTime() - start);
    }
  }

  static final class WithLogback {
    public static void main(String[] arguments) {
      long start = System.nanoTime();
      LoggerFactory.getLogger("app").info("first line");
      System.out.println(System.nanoTime() - start);
    }
  }

  static void print() throws IOException, InterruptedException {
    double[][] samples = new double[2][20];
    for (int i = 0; i < samples[0].length; i++) {
      samples[0][i] = millis(WithTlog.class, "tlog-core");
      samples[1][i] = millis(WithLogback.class, "logback|slf4j-api");
    }
    Figure ours = Figure.of(samples[0]);
    Figure theirs = Figure.of(samples[1]);
    Tables.heading("First line in a new JVM", "tlog", "Logback", "Ratio");
    Tables.row("ms from the start of `main`", ours, theirs, ours.over(theirs) + " the time");
  }

  private static double millis(Class<?> main, String jars)
      throws IOException, InterruptedException {
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(entry -> entry.matches(".*(classes|(" + jars + ").*)"))
            .collect(joining(File.pathSeparator));
    Child child = Child.java("-cp", classPath, main.getName()).run();
    child.awaitOutput("first line");
    return Double.parseDouble(child.awaitOutput("(?m)^\\d+$").group()) / 1e6;
  }
}
