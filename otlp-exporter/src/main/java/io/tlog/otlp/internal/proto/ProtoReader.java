package io.tlog.otlp.internal.proto;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Walks the fields of one message. Bytes that are not protobuf end the walk. */
public final class ProtoReader {
  private final byte[] b;
  private final int end;
  private int at;
  private int field;
  private int start;
  private long value;

  public ProtoReader(byte[] b, int from, int to) {
    this.b = b;
    at = from;
    end = to;
  }

  public static ProtoReader of(byte[] message) {
    return new ProtoReader(message, 0, message.length);
  }

  public boolean next() {
    if (at >= end) {
      return false;
    }
    long tag = varint();
    int type = (int) tag & 7;
    field = (int) (tag >>> 3);
    long size =
        type == ProtoWriter.DELIMITED
            ? varint()
            : type == ProtoWriter.FIXED64
                ? 8
                : type == ProtoWriter.FIXED32 ? 4 : type == ProtoWriter.VARINT ? 0 : -1;
    value = type == ProtoWriter.VARINT ? varint() : 0;
    boolean whole = size >= 0 && size <= end - at;
    start = whole ? at : end;
    at = whole ? at + (int) size : end;
    return whole;
  }

  /** Moves to the next field of this number; if there is none, the value is empty and zero. */
  public ProtoReader find(int wanted) {
    while (next()) {
      if (field == wanted) {
        return this;
      }
    }
    start = at;
    value = 0;
    return this;
  }

  public int field() {
    return field;
  }

  public long number() {
    return value;
  }

  public String text() {
    return new String(b, start, length(), UTF_8);
  }

  public ProtoReader message() {
    return new ProtoReader(b, start, at);
  }

  int start() {
    return start;
  }

  int length() {
    return at - start;
  }

  private long varint() {
    long result = 0;
    for (int shift = 0; at < end && shift < 70; shift += 7) {
      result |= (b[at] & 0x7FL) << shift;
      if (b[at++] >= 0) {
        break;
      }
    }
    return result;
  }
}
