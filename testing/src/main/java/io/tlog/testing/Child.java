package io.tlog.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Another process, with none of the machine's telemetry variables and with its output kept. */
public final class Child implements AutoCloseable {
  private final ProcessBuilder builder;
  private Duration patience = Duration.ofMinutes(2);
  private @Nullable Process process;
  private @Nullable Path folder;

  private Child(List<String> command) {
    builder = new ProcessBuilder(new ArrayList<>(command));
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.matches("(TLOG|OTEL|LOG)_.*|NO_COLOR|JAVA_TOOL_OPTIONS"));
  }

  public static Child command(Object... words) {
    return new Child(Stream.of(words).map(String::valueOf).toList());
  }

  /** The JVM that runs the tests. */
  public static Child java(Object... arguments) {
    return command(Path.of(System.getProperty("java.home"), "bin", "java"), "-Dfile.encoding=UTF-8")
        .arguments(arguments);
  }

  /** A main class on the tests' class path, in a JVM that is set to start quickly. */
  public static Child of(Class<?> main, Object... arguments) {
    return java(
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-XX:MarkSweepDeadRatio=0",
            "-cp",
            System.getProperty("java.class.path"),
            main.getName())
        .arguments(arguments);
  }

  public Child arguments(Object... arguments) {
    Stream.of(arguments).forEach(word -> builder.command().add(word.toString()));
    return this;
  }

  public Child jvm(String... options) {
    builder.command().addAll(1, List.of(options));
    return this;
  }

  /** Runs it from a shell that first runs the given command, such as a ulimit. */
  public Child after(String shellCommand) {
    builder.command().addAll(0, List.of("sh", "-c", shellCommand + "; exec \"$@\"", "sh"));
    return this;
  }

  public Child env(String name, Object value) {
    builder.environment().put(name, value.toString());
    return this;
  }

  public Child in(Path directory) {
    builder.directory(directory.toFile());
    return this;
  }

  public Child input(Path file) {
    builder.redirectInput(file.toFile());
    return this;
  }

  public Child within(Duration longest) {
    patience = longest;
    return this;
  }

  public Child start() throws IOException {
    folder = Files.createTempDirectory("tlog-child");
    folder.toFile().deleteOnExit();
    builder
        .redirectOutput(folder.resolve("out").toFile())
        .redirectError(folder.resolve("err").toFile());
    folder.resolve("out").toFile().deleteOnExit();
    folder.resolve("err").toFile().deleteOnExit();
    process = builder.start();
    return this;
  }

  /** Starts it, and fails unless it ends with status 0. */
  public Child run() throws IOException, InterruptedException {
    int status = start().exitStatus();
    if (status != 0) {
      throw new AssertionError("status " + status + " from " + this);
    }
    return this;
  }

  public int exitStatus() throws InterruptedException {
    if (!process().waitFor(patience.toMillis(), MILLISECONDS)) {
      close();
      throw new AssertionError("no exit in " + patience + " from " + this);
    }
    return process().exitValue();
  }

  /** Waits until either of its streams matches, and gives the match. */
  public Matcher awaitOutput(String regex) throws InterruptedException {
    long deadline = System.nanoTime() + patience.toNanos();
    while (true) {
      boolean mayPrintMore = process().isAlive() && System.nanoTime() < deadline;
      Matcher found = Pattern.compile(regex).matcher(out() + err());
      if (found.find()) {
        return found;
      }
      if (!mayPrintMore) {
        throw new AssertionError("no " + regex + " from " + this);
      }
      process().waitFor(10, MILLISECONDS);
    }
  }

  public Process process() {
    return requireNonNull(process);
  }

  public String out() {
    return read("out");
  }

  public String err() {
    return read("err");
  }

  private String read(String name) {
    try {
      return new String(Files.readAllBytes(requireNonNull(folder).resolve(name)), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends SIGTERM, and waits for the exit. */
  public void terminate() throws InterruptedException {
    process().destroy();
    exitStatus();
  }

  /** Sends SIGKILL. */
  @Override
  public void close() {
    process().descendants().forEach(ProcessHandle::destroyForcibly);
    process().destroyForcibly().onExit().join();
  }

  @Override
  public String toString() {
    String output = folder == null ? "" : out() + err();
    return builder.command().get(builder.command().size() - 1)
        + ":\n"
        + output.substring(Math.max(0, output.length() - 6000));
  }
}
