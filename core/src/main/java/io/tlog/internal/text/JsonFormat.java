package io.tlog.internal.text;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import java.util.Map;

/** One JSON object a line. */
public final class JsonFormat extends KeyedFormat {
  private boolean first;

  public JsonFormat(Map<String, String> renames) {
    super(renames);
  }

  @Override
  public void format(EventView event, Bytes out) {
    out.add('{');
    first = true;
    pairs(event, out);
    out.addLittleEndian('}' | ('\n' << 8), 2);
  }

  @Override
  void key(byte[] b, int at, int length, Bytes out) {
    if (!first) {
      out.add(',');
    }
    first = false;
    Escapes.quoted(b, at, length, out);
    out.add(':');
  }

  @Override
  void valueWritten(int start, Bytes out) {}
}
