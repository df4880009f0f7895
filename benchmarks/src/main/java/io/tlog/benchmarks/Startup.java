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
    Figure ours = millis(WithTlog.class, "tlog-core");
    Figure theirs = millis(WithLogback.class, "logback|slf4j-api");
    Tables.heading("First line in a new JVM", "tlog", "Logback", "Ratio");
    Tables.row("ms from the start of `main`", ours, theirs, ours.over(theirs) + " the time");
  }

  private static Figure millis(Class<?> main, String jars)
      throws IOException, InterruptedException {
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(entry -> entry.matches(".*(classes|(" + jars + ").*)"))
            .collect(joining(File.pathSeparator));
    double[] samples = new double[20];
    for (int i = 0; i < samples.length; i++) {
      Child child = Child.java("-cp", classPath, main.getName()).run();
      child.awaitOutput("first line");
      samples[i] = Double.parseDouble(child.awaitOutput("(?m)^\\d+$").group()) / 1e6;
    }
    return Figure.of(samples);
  }
}
