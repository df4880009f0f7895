package io.tlog;

/** How much a log matters. */
public enum Level {
  /** Finer than debug. */
  TRACE(-2),
  /** For finding a fault. */
  DEBUG(-1),
  /** The normal course of things. */
  INFO(0),
  /** Something unexpected, which the program got past. */
  WARN(1),
  /** An operation failed. */
  ERROR(2),
  /** The program cannot go on. Logging it does not exit. */
  FATAL(3);

  private final int number;

  Level(int number) {
    this.number = number;
  }

  /** Returns the value of {@code _l} in an event: -2 for trace to 3 for fatal. */
  public int number() {
    return number;
  }
}
