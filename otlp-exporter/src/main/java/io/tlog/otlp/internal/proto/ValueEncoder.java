package io.tlog.otlp.internal.proto;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Limits;
import io.tlog.otel.internal.mapping.Shape;
import io.tlog.otlp.internal.config.RecordLimits;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes attributes and values: {@code KeyValue} and {@code AnyValue}. */
final class ValueEncoder {
  /** The most that one record takes, which leaves a request of it alone under 4 MiB. */
  static final int RECORD_BYTES = (4 << 20) - 2 * Limits.LABEL_BYTES;

  /** Tried in turn on a record that is over that. */
  static final List<RecordLimits> SHRINKING =
      List.of(
          RecordLimits.all(new RecordLimits.Attributes(128, 64 << 10), 128),
          RecordLimits.all(new RecordLimits.Attributes(32, 1024), 16),
          RecordLimits.all(new RecordLimits.Attributes(0, 1024), 0));

  private static final int SHORT_TEXT = 96;

  private ValueEncoder() {}

  /** Returns how many attributes were over the limit. */
  static int attributes(
      ProtoWriter out, int field, FieldList pairs, RecordLimits.Attributes limits) {
    int kept = Math.min(pairs.size(), limits.count());
    for (int i = 0; i < kept; i++) {
      if (!shortPair(out, field, pairs.source(i), pairs.key(i), limits.length())) {
        pair(out, field, pairs.source(i), pairs.key(i), limits.length(), 0);
      }
    }
    return pairs.size() - kept;
  }

  /** Like {@link #attributes}, for an event whose attributes are just its fields. */
  static int fields(ProtoWriter out, int field, EventView event, RecordLimits.Attributes limits) {
    int kept = Math.min(event.fieldCount(), limits.count());
    byte[] b = event.bytes();
    for (int i = 0; i < kept; i++) {
      if (!shortPair(out, field, b, event.field(i), limits.length())) {
        pair(out, field, b, event.field(i), limits.length(), 0);
      }
    }
    return event.fieldCount() - kept;
  }

  static void markTruncated(
      ProtoWriter out, int field, FieldList written, RecordLimits.Attributes limits) {
    for (int i = 0; i < Math.min(written.size(), limits.count()); i++) {
      if (Cbor.textEquals(written.source(i), written.key(i), "tlog.truncated")) {
        return;
      }
    }
    CborWriter mark = new CborWriter();
    mark.text("tlog.truncated").bool(true);
    pair(out, field, mark.array(), 0, 0, 0);
  }

  /**
   * Most pairs are a short ASCII key with an integer or short ASCII text. Every length in them fits
   * in a byte and is known ahead, so they are written in one go.
   *
   * @return false if this pair is not such, and nothing is written
   */
  private static boolean shortPair(ProtoWriter out, int field, byte[] b, int key, int mostLength) {
    int keyLength = Cbor.first(b, key) - (Cbor.TEXT << 5);
    if (keyLength < 0 || keyLength >= 24) {
      return false;
    }
    int item = key + 1 + keyLength;
    boolean text = Cbor.major(b, item) == Cbor.TEXT;
    long number = Cbor.argument(b, item);
    if (text
        ? number > Math.min(mostLength, SHORT_TEXT)
        : Cbor.major(b, item) != Cbor.UNSIGNED || number >>> 31 != 0) {
      return false;
    }
    int body = Cbor.body(b, item);
    if (b.length - body < (text ? number : 0) + 8) {
      return false;
    }
    out.reserve(SHORT_TEXT + 48);
    byte[] to = out.array();
    int at = out.size();
    int valueSize = text ? 2 + (int) number : 1 + ProtoWriter.varintSize((int) number);
    Bytes.setLittleEndian(
        to,
        at,
        ProtoWriter.shortHead(field, 4 + keyLength + valueSize)
            | (ProtoWriter.shortHead(1, keyLength) << 16));
    boolean ascii = ProtoWriter.copyAscii(b, key + 1, keyLength, to, at + 4);
    at += 4 + keyLength;
    if (text) {
      Bytes.setLittleEndian(
          to,
          at,
          ProtoWriter.shortHead(2, valueSize) | (ProtoWriter.shortHead(1, (int) number) << 16));
      ascii &= ProtoWriter.copyAscii(b, body, (int) number, to, at + 4);
    } else {
      Bytes.setLittleEndian(to, at, ProtoWriter.shortHead(2, valueSize) | (3L << 19));
      ProtoWriter.varint(to, at + 3, number);
    }
    if (ascii) {
      out.setSize(at + 2 + valueSize);
    }
    return ascii;
  }

  private static void pair(ProtoWriter out, int field, byte[] b, int key, int length, int depth) {
    int pair = out.begin(field);
    if (Cbor.major(b, key) == Cbor.TEXT) {
      out.string(1, b, Cbor.body(b, key), Cbor.length(b, key), Integer.MAX_VALUE);
    } else {
      out.string(1, Shape.text(b, key));
    }
    value(out, 2, b, Cbor.skip(b, key), length, depth);
    out.end(pair);
  }

  static void value(ProtoWriter out, int field, byte[] b, int item, int length, int depth) {
    int value = out.begin(field);
    int at = Cbor.untag(b, item);
    Shape shape = Shape.of(b, item, depth);
    if (shape == Shape.TEXT) {
      out.string(1, b, Cbor.body(b, at), Cbor.length(b, at), length);
    } else if (shape == Shape.LONG) {
      out.tag(3, ProtoWriter.VARINT);
      out.varint(Cbor.integer(b, at, 0));
    } else {
      rarer(out, shape, b, item, length, depth);
    }
    out.end(value);
  }

  private static void rarer(
      ProtoWriter out, Shape shape, byte[] b, int item, int length, int depth) {
    int at = Cbor.untag(b, item);
    switch (shape) {
      case PRINTED -> out.presentString(1, Shape.text(b, item), length);
      case BOOLEAN -> {
        out.tag(2, ProtoWriter.VARINT);
        out.varint(Cbor.isTrue(b, at) ? 1 : 0);
      }
      case DOUBLE -> out.presentDouble(4, Shape.number(b, item));
      case BYTES -> out.bytes(7, b, Cbor.body(b, at), Math.min(length, Cbor.length(b, at)));
      case ARRAY -> {
        int array = out.begin(5);
        for (int next = Cbor.body(b, at), end = Cbor.contentEnd(b, at);
            next < end;
            next = Cbor.skip(b, next)) {
          value(out, 1, b, next, length, depth + 1);
        }
        out.end(array);
      }
      case MAP -> {
        int map = out.begin(6);
        for (int key : distinctKeys(b, at)) {
          pair(out, 1, b, key, length, depth + 1);
        }
        out.end(map);
      }
      default -> {}
    }
  }

  /** Different keys can have one text, as 1 and "1" do. The last of them counts. */
  private static Collection<Integer> distinctKeys(byte[] b, int map) {
    Map<String, Integer> keys = new LinkedHashMap<>();
    for (int key = Cbor.body(b, map), end = Cbor.contentEnd(b, map);
        key < end;
        key = Cbor.skip(b, Cbor.skip(b, key))) {
      keys.put(Shape.text(b, key), key);
    }
    return keys.values();
  }
}
