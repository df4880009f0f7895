package io.tlog.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.Tag;

/** Writes values for people. */
public final class ConsoleValues {
  private final JsonValues json = new JsonValues();
  private final int idBytes;

  public ConsoleValues(int idDigits) {
    idBytes = Math.min(16, (idDigits + 1) / 2);
  }

  public void write(byte[] b, int at, Bytes out) {
    switch (Cbor.major(b, at)) {
      case Cbor.TEXT -> Escapes.word(b, Cbor.body(b, at), Cbor.length(b, at), out);
      case Cbor.BYTES -> {
        out.ascii("0x");
        out.hex(b, Cbor.body(b, at), Cbor.length(b, at));
      }
      case Cbor.ARRAY, Cbor.MAP -> container(b, at, out);
      case Cbor.TAG -> tagged(b, Cbor.tag(b, at), Cbor.body(b, at), out);
      default -> {
        if (Cbor.isNothing(b, at)) {
          out.ascii(Cbor.first(b, at) == Cbor.UNDEFINED ? "<missing>" : "null");
        } else {
          unquoted(b, Tag.NONE, at, out);
        }
      }
    }
  }

  void tagged(byte[] b, int tag, int at, Bytes out) {
    if (tag == Tag.DURATION && Cbor.isLong(b, at)) {
      out.add(Text.ofNanos(Cbor.integer(b, at, 0)).getBytes(UTF_8));
    } else if (tag == Tag.ID && Cbor.is(b, at, Cbor.BYTES)) {
      out.hex(b, Cbor.body(b, at), Math.min(idBytes, Cbor.length(b, at)));
    } else if (tag == Tag.HEX && Cbor.major(b, at) <= Cbor.NEGATIVE) {
      out.ascii("0x");
      out.ascii(Long.toHexString(Cbor.integer(b, at, 0)));
    } else if (tag == Tag.ERROR && Cbor.member(b, at, "type") != Cbor.ABSENT) {
      Escapes.quoted(Errors.summary(b, at), out);
    } else if (tag == Tag.TIME || tag == Tag.CALLER) {
      unquoted(b, tag, at, out);
    } else {
      write(b, at, out);
    }
  }

  private void unquoted(byte[] b, int tag, int at, Bytes out) {
    int start = out.size();
    json.tagged(b, tag, at, 0, out);
    if (out.array()[start] == '"') {
      out.setSize(out.size() - 2);
      System.arraycopy(out.array(), start + 1, out.array(), start, out.size() - start);
    }
  }

  private void container(byte[] b, int container, Bytes out) {
    boolean map = Cbor.major(b, container) == Cbor.MAP;
    out.add(map ? '{' : '[');
    int index = 0;
    for (int at = Cbor.body(b, container), end = Cbor.contentEnd(b, container);
        at < end;
        at = Cbor.skip(b, at)) {
      if (index > 0) {
        out.add(map && index % 2 == 1 ? ':' : ' ');
      }
      index++;
      write(b, at, out);
    }
    out.add(map ? '}' : ']');
  }

  /** Returns the value as the console shows it, with so many digits of an id. */
  public static String toText(byte[] b, int item, int idDigits) {
    Bytes text = new Bytes(32);
    new ConsoleValues(idDigits).write(b, item, text);
    return text.toString();
  }
}
