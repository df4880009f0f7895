package io.tlog.internal.wire;

/** Pairs that are encoded and indexed once, to be added to events again. It is immutable. */
public final class EncodedPairs {
  public static final EncodedPairs NONE = new EncodedPairs(new byte[0], new int[0]);

  public final byte[] bytes;
  final int[] index;

  EncodedPairs(byte[] bytes, int[] index) {
    this.bytes = bytes;
    this.index = index;
  }
}
