package io.tlog.internal.pattern;

import io.tlog.internal.hide.Hiding;
import io.tlog.internal.text.Errors;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.Tag;
import java.time.Duration;

/** Writes a value as {@code String.valueOf} prints the Java object that it came from. */
final class JavaText {
  private final UsersText users;
  private final StringBuilder digits = new StringBuilder();

  JavaText(UsersText users) {
    this.users = users;
  }

  void write(byte[] b, int at, Bytes out) {
    if (Cbor.is(b, at, Cbor.TEXT)) {
      users.item(b, at, out);
    } else if (Cbor.isLong(b, at)) {
      out.decimal(Cbor.integer(b, at, 0));
    } else if (Cbor.isFloat(b, at)) {
      digits.setLength(0);
      out.ascii(digits.append(Cbor.number(b, at, 0)));
    } else if (Cbor.is(b, at, Cbor.ARRAY) || Cbor.is(b, at, Cbor.MAP)) {
      container(b, at, out);
    } else if (Cbor.tag(b, at) == Tag.ERROR) {
      users.write(Errors.summary(b, Cbor.untag(b, at)), out);
    } else if (Cbor.tag(b, at) == Tag.DURATION) {
      out.ascii(Duration.ofNanos(Cbor.integer(b, Cbor.untag(b, at), 0)).toString());
    } else if (Cbor.first(b, at) == Cbor.TRUE || Cbor.first(b, at) == Cbor.FALSE) {
      out.ascii(Boolean.toString(Cbor.isTrue(b, at)));
    } else if (Cbor.first(b, at) == Cbor.HIDDEN || Cbor.isNothing(b, at)) {
      out.ascii(Cbor.isNothing(b, at) ? "null" : Hiding.HIDDEN);
    } else {
      users.write(JsonValues.toText(b, at), out);
    }
  }

  private void container(byte[] b, int container, Bytes out) {
    boolean map = Cbor.is(b, container, Cbor.MAP);
    out.add(map ? '{' : '[');
    int index = 0;
    for (int at = Cbor.body(b, container), end = Cbor.contentEnd(b, container);
        at < end;
        at = Cbor.skip(b, at)) {
      if (index++ > 0) {
        out.ascii(map && index % 2 == 0 ? "=" : ", ");
      }
      write(b, at, out);
    }
    out.add(map ? '}' : ']');
  }
}
