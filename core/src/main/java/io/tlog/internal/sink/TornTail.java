package io.tlog.internal.sink;

import io.tlog.internal.wire.Limits;
import io.tlog.internal.wire.Validator;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.Arrays;

/** Keeps half an event at the end of a file from swallowing what is appended next. */
final class TornTail {
  /** No item starts with this byte. */
  private static final byte INVALID = 0x1C;

  private static final int[] WINDOWS = {16 << 10, Limits.WRITTEN_EVENT_BYTES};

  private TornTail() {}

  /** Returns the bytes to append first: none if the file ends well. */
  static byte[] seal(File file, boolean binary) throws IOException {
    if (!file.isFile() || !file.canRead() || file.length() == 0) {
      return new byte[0];
    }
    if (!binary) {
      return Arrays.equals(tail(file, 1), new byte[] {'\n'}) ? new byte[0] : new byte[] {'\n'};
    }
    Validator validator = new Validator();
    int missing = 0;
    for (int window : WINDOWS) {
      byte[] tail = tail(file, window);
      for (int at = tail.length - 1; at >= 0; at--) {
        int end =
            Validator.looksLikeEvent(tail, at, tail.length)
                ? validator.event(tail, at, tail.length)
                : Validator.MALFORMED;
        if (end == tail.length
            || (end >= 0 && validator.event(tail, end, tail.length) == tail.length)) {
          return new byte[0];
        }
        if (end == Validator.INCOMPLETE) {
          missing = Math.max(missing, Math.min(validator.missing(), Limits.VALUE_BYTES));
        }
      }
    }
    // Enough to fill the value that was cut, and one more to fail the event.
    byte[] seal = new byte[missing + 1];
    Arrays.fill(seal, INVALID);
    return seal;
  }

  private static byte[] tail(File file, int most) throws IOException {
    try (RandomAccessFile in = new RandomAccessFile(file, "r")) {
      long length = in.length();
      byte[] tail = new byte[(int) Math.min(most, length)];
      in.seek(length - tail.length);
      in.readFully(tail);
      return tail;
    }
  }
}
