package io.tlog.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;

/** Keeps what this JVM prints on standard error, until it is closed. */
public final class StandardError implements AutoCloseable {
  private final PrintStream before = System.err;
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();

  public StandardError() {
    System.setErr(new PrintStream(printed, true, UTF_8));
  }

  public String text() {
    return printed.toString(UTF_8);
  }

  /** The library's own lines. */
  public List<String> notices() {
    return printed.toString(UTF_8).lines().filter(line -> line.startsWith("tlog: ")).toList();
  }

  @Override
  public void close() {
    System.setErr(before);
    before.print(printed.toString(UTF_8));
  }
}
