package io.tlog.internal.read;

import io.tlog.Dialect;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;

/** Rewrites an event of an older Go release in the current dialect. */
final class DialectConverter {
  private final Dialect dialect;
  private final CborWriter out = new CborWriter();

  DialectConverter(Dialect dialect) {
    this.dialect = dialect;
  }

  boolean isCurrent() {
    return dialect == Dialect.CURRENT;
  }

  /** Returns a reused array that starts with the converted event. */
  byte[] convert(byte[] b, int start) {
    out.reset();
    for (int at = start, end = Cbor.skip(b, start); at < end; ) {
      int major = Cbor.major(b, at);
      int next = major == Cbor.TEXT || major == Cbor.BYTES ? Cbor.skip(b, at) : Cbor.body(b, at);
      int first = Cbor.first(b, at);
      if (major == Cbor.NEGATIVE && !isCurrent()) {
        negative(Cbor.argument(b, at), dialect == Dialect.GO_0_25 ? 2 : 1);
      } else if (first == Cbor.FLOAT8) {
        out.floating(Cbor.number(b, at, 0));
      } else if (first == 0xF3 && !isCurrent()) {
        out.add(Cbor.NONE);
      } else if ((first == 0xF2 || first == 0xF1) && dialect == Dialect.GO_0_25) {
        out.add(first == 0xF2 ? Cbor.HIDDEN : Cbor.SELF);
      } else {
        out.add(b, at, next - at);
      }
      at = next;
    }
    return out.array();
  }

  /** Writes an integer whose dialect gave -1 the argument {@code minusOne}. */
  private void negative(long argument, int minusOne) {
    if (Long.compareUnsigned(argument, minusOne) < 0) {
      out.integer(minusOne - 1 - argument);
    } else {
      out.head(Cbor.NEGATIVE, argument - minusOne);
    }
  }
}
