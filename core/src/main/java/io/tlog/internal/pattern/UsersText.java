package io.tlog.internal.pattern;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.support.Text;
import io.tlog.internal.text.Escapes;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.Validator;

/**
 * How text from the application gets into a line, where it must not forge another line or steer a
 * terminal.
 */
enum UsersText {
  ESCAPED,
  /**
   * Inside {@code %replace}, whose expression was written for the text as it was logged. A control
   * character stays, behind a {@link #MARK}, and is escaped afterwards if it is still there.
   */
  MARKED;

  /** A byte that UTF-8 never has. */
  static final byte MARK = (byte) 0xFF;

  /** Writes a text item, or nothing if it is absent. */
  void item(byte[] b, int item, Bytes out) {
    if (Cbor.is(b, item, Cbor.TEXT)) {
      write(b, Cbor.body(b, item), Cbor.length(b, item), out);
    }
  }

  void write(String text, Bytes out) {
    byte[] b = text.getBytes(UTF_8);
    write(b, 0, b.length, out);
  }

  void write(byte[] b, int from, int length, Bytes out) {
    if (Escapes.asIs(b, from, length, out)) {
      return;
    }
    if (this == ESCAPED) {
      Escapes.write(b, from, length, false, out);
      return;
    }
    for (int at = from; at < from + length; ) {
      int width = Validator.utf8Width(b, at, from + length);
      if (width == 0) {
        Escapes.write(b, at++, 1, false, out);
      } else {
        if (Text.isUnsafe(Validator.codePoint(b, at, width))) {
          out.add(MARK);
        }
        out.add(b, at, width);
        at += width;
      }
    }
  }

  /**
   * A message keeps its further lines, behind the console's bar, so that a framework's report stays
   * readable.
   */
  void message(byte[] b, int item, Bytes out) {
    if (this == MARKED || !Cbor.is(b, item, Cbor.TEXT)) {
      item(b, item, out);
      return;
    }
    int from = Cbor.body(b, item);
    int end = from + Cbor.length(b, item);
    if (Escapes.asIs(b, from, end - from, out)) {
      return;
    }
    boolean further = false;
    for (int at = from; at < end; at++) {
      if (b[at] == '\n') {
        Escapes.write(b, from, at - from - (at > from && b[at - 1] == '\r' ? 1 : 0), false, out);
        out.ascii(System.lineSeparator());
        out.ascii("    | ");
        from = at + 1;
        further = true;
      } else if (further && b[at] == '\t') {
        Escapes.write(b, from, at - from, false, out);
        out.ascii("    ");
        from = at + 1;
      }
    }
    Escapes.write(b, from, end - from, false, out);
  }
}
