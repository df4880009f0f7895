package io.tlog.internal.ez;

import java.util.Arrays;

/** The constants of the format. */
public final class Ez {
  static final byte[] MAGIC = {(byte) 0x80, 2, 'e', 'a', 'z', 'y'};
  static final int COPY = 0x80;
  static final int LONG_OFFSET = 0xFF;
  static final int DIRECT_LENGTHS = 124;
  static final int DIRECT_OFFSETS = 252;
  static final int MAX_WINDOW_LOG = 26;

  private Ez() {}

  /** Whether a stream starts at {@code at}. */
  public static boolean isMagic(byte[] b, int at, int end) {
    return at + MAGIC.length <= end
        && b[at] == MAGIC[0]
        && Arrays.equals(b, at, at + MAGIC.length, MAGIC, 0, MAGIC.length);
  }
}
