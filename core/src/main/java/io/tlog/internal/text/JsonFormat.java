package io.tlog.internal.text;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import java.util.Map;

/** One JSON object a line. */
public final class JsonFormat extends KeyedFormat {

  public JsonFormat(Map<String, String> renames) {
    super(renames);
  }

  @Override
  public void format(EventView event, Bytes out) {
    int start = out.size();
    pairs(event, out);
    if (out.size() == start) {
      out.add(',');
    }
    out.array()[start] = '{';
    out.addLittleEndian('}' | ('\n' << 8), 2);
  }

  @Override
  void key(byte[] b, int at, int length, Bytes out) {

    out.add(',');
    Escapes.quoted(b, at, length, out);
    out.add(':');
  }

  @Override
  void valueWritten(int start, Bytes out) {}
}
