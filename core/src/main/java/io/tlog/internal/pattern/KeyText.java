package io.tlog.internal.pattern;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.Key;

/** A field's name, as it is stored, so that looking for it decodes nothing. */
final class KeyText {
  private final byte[] item;

  KeyText(String name) {
    CborWriter out = new CborWriter();
    out.text(Key.escape(name));
    item = out.toArray();
  }

  boolean isAt(byte[] b, int key) {
    return Bytes.startsWith(b, key, item);
  }
}
