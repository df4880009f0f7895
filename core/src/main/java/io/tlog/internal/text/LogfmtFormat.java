package io.tlog.internal.text;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import java.util.Map;

/** One line of {@code key=value} pairs. A list or a map is its JSON, quoted. */
public final class LogfmtFormat extends KeyedFormat {
  private final Bytes value = new Bytes(64);

  public LogfmtFormat(Map<String, String> renames) {
    super(renames);
  }

  @Override
  public void format(EventView event, Bytes out) {

    int start = out.size();
    pairs(event, out);
    if (out.size() > start) {
      out.setSize(out.size() - 1);
      System.arraycopy(out.array(), start + 1, out.array(), start, out.size() - start);
    }
    out.add('\n');
  }

  @Override
  void key(byte[] b, int at, int length, Bytes out) {

    out.add(' ');
    int start = out.size();
    Escapes.write(b, at, length, false, out);
    // logfmt has no way to quote a key.
    for (int i = start; i < out.size(); i++) {
      if (out.array()[i] == ' ' || out.array()[i] == '=' || out.array()[i] == '"') {
        out.array()[i] = '_';
      }
    }
    out.ascii(length == 0 ? "_=" : "=");
  }

  @Override
  void valueWritten(int start, Bytes out) {
    byte opening = out.array()[start];
    if (opening == '[' || opening == '{') {
      value.reset();
      value.add(out.array(), start, out.size() - start);
      out.setSize(start);
      Escapes.word(value.array(), 0, value.size(), out);
    } else if (opening == '"' && isWord(out.array(), start + 1, out.size() - 1)) {
      out.setSize(out.size() - 2);
      System.arraycopy(out.array(), start + 1, out.array(), start, out.size() - start);
    }
  }

  private static boolean isWord(byte[] b, int from, int to) {
    for (int i = from; i < to; i++) {
      if (b[i] <= ' ' || b[i] == '=' || b[i] == '\\') {
        return false;
      }
    }
    return to > from;
  }
}
