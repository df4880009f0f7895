package io.tlog.internal.wire;

/** The flags by which a record says how a log came to us. Its bytes do not have them. */
public final class Passage {
  /** Through another logging API, such as SLF4J. */
  public static final int OTHER_API = 1;

  /**
   * From the logging library that stays in charge beside us, whose appenders get the log without
   * our help.
   */
  public static final int PEER = 2;

  /**
   * OpenTelemetry has its own way of taking that library's logs, so the bridge must not add a
   * record.
   */
  public static final int NO_HOST_RECORD = 4;

  /** That way has taken this log, so it also comes back through any processor of ours. */
  public static final int TAKEN_BY_HOST = 8;

  private Passage() {}
}
