package io.tlog.cli.input;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.DamagedInputException;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Limits;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Cuts text into its top-level JSON objects, whether one a line, pretty-printed or in an array. A
 * damaged one costs only itself.
 */
final class JsonObjects implements Closeable {
  private final InputStream in;
  private final String name;
  private final boolean growing;
  private final byte[] buffer = new byte[1 << 16];
  private final Bytes value = new Bytes(1024);
  private int at;
  private int end;
  private long offset;
  private long line = 1;
  private long valueOffset;
  private long valueLine;
  private int depth;
  private boolean inString;
  private boolean escaped;
  private boolean skippingLine;
  private boolean sawObject;
  private long bannerLines;

  JsonObjects(InputStream raw, byte[] head, String name, boolean growing) throws IOException {
    this.name = name;
    this.growing = growing;
    String start = HexFormat.of().formatHex(head, 0, Math.min(head.length, 4));
    if (start.matches("fffe0000|0000feff|..000000|000000..")) {
      throw new IOException(name + ": it is UTF-32 or not text; save it as UTF-8");
    }
    in =
        start.matches("(fffe|feff).*")
            ? toUtf8(raw, UTF_16)
            : start.matches("..00.*")
                ? toUtf8(raw, UTF_16LE)
                : start.startsWith("00") ? toUtf8(raw, UTF_16BE) : raw;
  }

  /** Returns the next object, or null if the input has no whole one left. */
  @Nullable Bytes next() throws IOException {
    while (at < end || fill()) {
      byte b = buffer[at++];
      offset++;
      line += b == '\n' ? 1 : 0;
      if (depth == 0) {
        between(b);
      } else if (inside(b)) {
        return value;
      }
    }
    if (growing) {
      return null;
    }
    if (depth > 0) {
      throw abandon("a JSON object is cut short");
    }
    if (!sawObject && bannerLines > 0) {
      bannerLines = 0;
      throw damage(
          "this is not tlog events, nor JSON; console text and logfmt cannot be read back");
    }
    return null;
  }

  private void between(byte b) throws DamagedInputException {
    if (skippingLine) {
      skippingLine = b != '\n';
    } else if (b == '{') {
      if (!sawObject && bannerLines > 0) {
        Notices.tell(name + ": passed over " + bannerLines + " line(s) of text above the JSON");
      }
      sawObject = true;
      begin(offset - 1);
    } else if (" \t\r\n[],\u00EF\u00BB\u00BF\u001A\u001E".indexOf(b & 0xFF) < 0) {
      // Besides blanks, those are an enclosing array, a byte-order mark and record separators.
      skippingLine = true;
      valueOffset = offset - 1;
      valueLine = line;
      if (sawObject) {
        throw damage("this line is not a JSON object");
      }
      bannerLines++;
    }
  }

  private void begin(long start) {
    value.reset();
    value.add('{');
    valueOffset = start;
    valueLine = line;
    depth = 1;
    inString = false;
    escaped = false;
  }

  private boolean inside(byte b) throws DamagedInputException {
    if (b == '"'
        && !inString
        && value.size() > 2
        && value.array()[value.size() - 1] == '{'
        && value.array()[value.size() - 2] == '\n') {
      // No pretty-printer starts a line so: it is the next event, after a line that was cut.
      DamagedInputException cut = damage("a JSON object is cut short");
      begin(offset - 2);
      inside(b);
      throw cut;
    }
    if (value.size() == Limits.READ_EVENT_BYTES) {
      skippingLine = b != '\n';
      throw abandon("a JSON object is over the limit of 16 MiB");
    }
    if (inString && b == '\n') {
      throw abandon("a JSON object is cut short");
    }
    value.add(b);
    if (inString) {
      inString = escaped || b != '"';
      escaped = !escaped && b == '\\';
    } else {
      inString = b == '"';
      depth += b == '{' ? 1 : b == '}' ? -1 : 0;
    }
    return depth == 0;
  }

  private DamagedInputException abandon(String cause) {
    depth = 0;
    value.reset();
    return damage(cause);
  }

  /** Damage in the object that was begun last. */
  DamagedInputException damage(String cause) {
    return new DamagedInputException(name, valueOffset, "line " + valueLine + ": " + cause);
  }

  private boolean fill() throws IOException {
    at = 0;
    end = Math.max(0, in.read(buffer));
    return end > 0;
  }

  private static InputStream toUtf8(InputStream raw, Charset charset) {
    BufferedReader text = new BufferedReader(new InputStreamReader(raw, charset));
    return new FilterInputStream(raw) {
      @Override
      public int read(byte[] bytes, int from, int length) throws IOException {
        char[] chars = new char[length / 4 + 1];
        int count = text.read(chars, 0, chars.length - 1);
        if (count < 0) {
          return -1;
        }
        if (Character.isHighSurrogate(chars[count - 1])) {
          chars[count++] = (char) text.read();
        }
        byte[] encoded = new String(chars, 0, count).getBytes(UTF_8);
        System.arraycopy(encoded, 0, bytes, from, encoded.length);
        return encoded.length;
      }
    };
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
