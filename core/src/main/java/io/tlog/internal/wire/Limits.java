package io.tlog.internal.wire;

/** The sizes that an event may reach. */
public final class Limits {
  public static final int VALUE_BYTES = 1 << 20;
  public static final int WRITTEN_EVENT_BYTES = 2 << 20;
  public static final int WRITTEN_DEPTH = 24;
  public static final int READ_EVENT_BYTES = 16 << 20;
  public static final int READ_DEPTH = 128;
  public static final int LABEL_BYTES = 256 << 10;

  private Limits() {}
}
