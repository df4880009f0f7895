package io.tlog.internal.encode;

import io.tlog.internal.hide.Hiding;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;

/** Applies hiding to bytes that were encoded without it. */
public final class EncodedValues {
  private EncodedValues() {}

  /** Returns the event, with the hiding applied to its message, status, links and fields. */
  public static byte[] hideInEvent(byte[] event, Hiding hiding) {
    CborWriter out = new CborWriter();
    out.beginMap();
    for (int key = Cbor.body(event, 0), end = Cbor.contentEnd(event, 0); key < end; ) {
      int value = Cbor.skip(event, key);
      int next = Cbor.skip(event, value);
      Key builtIn = Key.find(event, Cbor.body(event, key), Cbor.length(event, key));
      if (builtIn == null
          || builtIn == Key.MESSAGE
          || builtIn == Key.BODY
          || builtIn == Key.STATUS
          || builtIn == Key.LINKS
          || builtIn == Key.EVENTS) {
        copyPair(event, key, hiding, out);
      } else {
        out.add(event, key, next - key);
      }
      key = next;
    }
    out.end();
    return out.toArray();
  }

  /** Returns one item with the hiding applied. */
  static byte[] hideInItem(byte[] item, Hiding hiding) {
    CborWriter out = new CborWriter();
    copy(item, 0, hiding, out);
    return out.toArray();
  }

  private static void copyPair(byte[] b, int key, Hiding hiding, CborWriter out) {
    int value = Cbor.skip(b, key);
    int inner = Cbor.untag(b, value);
    out.add(b, key, value - key);
    if (Cbor.first(b, inner) == Cbor.TRUE
        || Cbor.first(b, inner) == Cbor.FALSE
        || !hiding.isSecret(Cbor.text(b, key, ""))) {
      copy(b, value, hiding, out);
      return;
    }
    if (Cbor.tag(b, value) == Tag.LABEL) {
      out.tag(Tag.LABEL);
    }
    out.add(Cbor.HIDDEN);
  }

  private static void copy(byte[] b, int item, Hiding hiding, CborWriter out) {
    int at = Cbor.untag(b, item);
    int major = Cbor.major(b, at);
    if (major == Cbor.MAP || major == Cbor.ARRAY) {
      out.add(b, item, Cbor.body(b, at) - item);
      for (int member = Cbor.body(b, at), end = Cbor.contentEnd(b, at);
          member < end;
          member = Cbor.skip(b, member)) {
        if (major == Cbor.MAP) {
          copyPair(b, member, hiding, out);
          member = Cbor.skip(b, member);
        } else {
          copy(b, member, hiding, out);
        }
      }
      if (Cbor.isOpen(b, at)) {
        out.end();
      }
    } else if (major == Cbor.TEXT && hiding.masks() && Cbor.tag(b, item) != Tag.BIG) {
      out.add(b, item, at - item);
      out.text(hiding.mask(Cbor.text(b, at, "")));
    } else {
      out.add(b, item, Cbor.skip(b, at) - item);
    }
  }
}
