package io.tlog.internal.pattern;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Validator;

/**
 * Writes a logger's or a class's name, with its packages cut to a letter each, from the left, until
 * it fits.
 */
final class Names {
  private static final int WHOLE = -1;

  private final int target;
  private final UsersText users;

  Names(Word word, LinePattern pattern, UsersText users) {
    Integer length = word.number();
    if (length == null && !word.option(0).isEmpty()) {
      pattern.fallBack(word, "is not a length", "the whole name");
    }
    target = length == null ? WHOLE : length;
    this.users = users;
  }

  /** Returns the offset of the last such byte, or one before the start. */
  static int lastIndexOf(char wanted, byte[] b, int from, int to) {
    int at = to - 1;
    while (at >= from && b[at] != wanted) {
      at--;
    }
    return at;
  }

  void write(byte[] b, int from, int to, Bytes out) {
    int rest = target < 0 || to - from < target ? from : shorten(b, from, to, out);
    users.write(b, rest, to - rest, out);
  }

  /** Writes the packages that are cut, and returns where the remainder begins. */
  private int shorten(byte[] b, int from, int to, Bytes out) {
    int lastDot = lastIndexOf('.', b, from, to);
    if (target == 0) {
      return lastDot + 1;
    }
    int excess = Width.chars(b, from, to) - target;
    if (excess < 0) {
      return from;
    }
    int at = from;
    while (at <= lastDot) {
      int initial = b[at] == '.' ? 0 : Math.max(1, Validator.utf8Width(b, at, to));
      users.write(b, at, initial, out);
      for (at += initial; b[at] != '.'; at++) {
        excess -= Width.charsOf(b[at]);
      }
      out.add('.');
      at++;
      if (excess <= 0) {
        break;
      }
    }
    return at;
  }
}
