package io.tlog.internal.wire;

/** tlog's own CBOR tag numbers. */
public final class Tag {
  public static final int NONE = -1;
  public static final int ERROR = 1;
  public static final int TIME = 2;
  public static final int DURATION = 3;
  public static final int BIG = 4;
  public static final int CALLER = 5;
  public static final int ADDRESS = 6;
  public static final int HEX = 7;
  public static final int LABEL = 10;
  public static final int ID = 11;
  public static final int MESSAGE = 12;
  public static final int KIND = 13;
  public static final int LEVEL = 14;
  public static final int TAG = 15;

  private Tag() {}
}
