package io.tlog.cli.input.json;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonLocation;
import io.tlog.DamagedInputException;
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
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Cuts text into its top-level JSON objects, whether one a line, pretty-printed or in an array, and
 * the lines of other text among them. A damaged object costs only itself.
 */
final class JsonObjects implements Closeable {
  /** So long may a pipe's writer take between the lines of one stack trace. */
  private static final long QUIET_NANOS = 200_000_000;

  private final InputStream in;
  private final String name;
  private final boolean growing;
  private final boolean pipe;
  private final Runnable sawNuls;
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
  private boolean inText;
  private boolean wasText;
  private boolean quiet;

  /** Whether the object so far is only its brace and spaces, and so might yet prove to be text. */
  private boolean unproven;

  /** What was passed over on this line, which belongs to it if text follows. */
  private final Bytes margin = new Bytes(64);

  private int peekedEnd;

  JsonObjects(InputStream raw, byte[] head, TextSource source, Runnable sawNuls)
      throws IOException {
    this.sawNuls = sawNuls;
    offset = source.start();
    name = source.name();
    growing = source.growing();
    pipe = source.pipe();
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

  /**
   * Returns the next object or line of text, or null if the input has no whole one left.
   *
   * @param asLine whether the next line is text whatever it begins with
   * @param impatient whether to return null, and not to block, if a pipe stays quiet for a moment
   */
  @Nullable Bytes next(boolean asLine, boolean impatient) throws IOException {
    quiet = false;
    while (at < end || fill(impatient)) {
      if (buffer[at] == 0 && depth == 0 && !inText) {
        passOverNuls();
        continue;
      }
      if (asLine && depth == 0 && !inText && !skippingLine) {
        beginText();
      }
      if (inText) {
        copyRestOfLine();
      }
      byte b = buffer[at++];
      offset++;
      line += b == '\n' ? 1 : 0;
      if (b == 0 && endsInHole()) {
        if (!inText) {
          throw abandon("a JSON object is cut short");
        }
        return handOver();
      }
      if (inText ? text(b) : depth == 0 ? between(b) : inside(b)) {
        return handOver();
      }
    }
    if (quiet) {
      return null;
    }
    if (!growing && depth > 0) {
      throw abandon("a JSON object is cut short");
    }
    return !growing && inText ? handOver() : null;
  }

  private void passOverNuls() {
    for (; at < end && buffer[at] == 0; at++) {
      offset++;
    }
    skippingLine = false;
    sawNuls.run();
  }

  /** One NUL may be part of a message. The fourth in a row shows a hole, which ends the piece. */
  private boolean endsInHole() {
    int from = value.size() - 3;
    if (from < 0
        || (value.array()[from] | value.array()[from + 1] | value.array()[from + 2]) != 0) {
      return false;
    }
    value.setSize(from);
    sawNuls.run();
    return true;
  }

  /** Moves over plain bytes at once, and leaves at least one in the buffer for the caller. */
  private void copyRestOfLine() {
    int stop = Math.min(end - 1, at + Limits.READ_EVENT_BYTES - value.size());
    int to = at;
    while (to < stop && buffer[to] != '\n' && buffer[to] != 0) {
      to++;
    }
    value.add(buffer, at, to - at);
    offset += to - at;
    at = to;
  }

  private void beginText() {
    value.reset();
    value.add(margin.array(), 0, margin.size());
    margin.reset();
    valueOffset = offset - value.size();
    valueLine = line;
    inText = true;
  }

  private Bytes handOver() {
    wasText = inText;
    inText = false;
    return value;
  }

  /** Whether the last piece was a line of text. */
  boolean wasText() {
    return wasText;
  }

  /** Whether the last null meant a quiet pipe, and not the end. */
  boolean wasQuiet() {
    return quiet;
  }

  /**
   * Returns the next line if it is in the buffer and starts as ours do, without looking at each
   * byte. If a parser finds that it is one object, {@link #skipPeeked} moves on; if not, {@link
   * #next} does.
   */
  @Nullable Bytes peekOwnLine() {
    while (depth == 0 && !inText && at < end && (buffer[at] == '\r' || buffer[at] == '\n')) {
      line += buffer[at] == '\n' ? 1 : 0;
      offset++;
      var unused = between(buffer[at++]);
    }
    if (depth > 0
        || inText
        || skippingLine
        || end - at < Long.BYTES
        || (Bytes.littleEndian(buffer, at) & 0xFFFFFF) != ('{' | ('"' << 8) | ('_' << 16))) {
      return null;
    }
    for (int i = at; i + Long.BYTES <= end; i += Long.BYTES) {
      // The lowest bit that is left marks the first of eight bytes that is a line feed.
      long word = Bytes.littleEndian(buffer, i) ^ 0x0A0A_0A0A_0A0A_0A0AL;
      long found = (word - 0x0101_0101_0101_0101L) & ~word & 0x8080_8080_8080_8080L;
      if (found != 0) {
        peekedEnd = i + Long.numberOfTrailingZeros(found) / Byte.SIZE + 1;
        value.reset();
        value.add(buffer, at, peekedEnd - at);
        return value;
      }
    }
    return null;
  }

  void skipPeeked() {
    offset += peekedEnd - at;
    at = peekedEnd;
    line++;
    margin.reset();
  }

  private boolean between(byte b) {
    if (b == '\n') {
      skippingLine = false;
      margin.reset();
    } else if (skippingLine) {
      return false;
    } else if (b == '{') {
      begin(offset - 1);
    } else if (" \t\r[],\u00EF\u00BB\u00BF\u001A\u001E".indexOf(b & 0xFF) < 0) {
      // Besides blanks, those are an enclosing array, a byte-order mark and record separators.
      beginText();
      valueOffset--;
      value.add(b);
    } else if (margin.size() < 1024) {
      margin.add(b);
    }
    return false;
  }

  private boolean text(byte b) throws DamagedInputException {
    if (b != '\n' && value.size() == Limits.READ_EVENT_BYTES) {
      inText = false;
      skippingLine = true;
      throw abandon("a line is over the limit of 16 MiB");
    }
    if (b != '\n') {
      value.add(b);
    }
    return b == '\n';
  }

  private void begin(long start) {
    margin.reset();
    unproven = true;
    value.reset();
    value.add('{');
    valueOffset = start;
    valueLine = line;
    depth = 1;
    inString = false;
    escaped = false;
  }

  private boolean inside(byte b) throws DamagedInputException {
    if (unproven && b != ' ') {
      unproven = false;
      if ("\"}\r\n\t".indexOf(b) < 0) {
        depth = 0;
        inText = true;
        return text(b);
      }
    }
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

  /** Damage at a place in that object, which may be many lines long. */
  DamagedInputException damage(String cause, @Nullable JsonLocation place) {
    return place == null || place.getLineNr() <= 1
        ? damage(cause)
        : new DamagedInputException(
            name,
            valueOffset + Math.max(0, place.getByteOffset()),
            "line " + (valueLine + place.getLineNr() - 1) + ": " + cause);
  }

  private boolean fill(boolean impatient) throws IOException {
    long start = System.nanoTime();
    while (pipe && impatient && in.available() == 0) {
      quiet = System.nanoTime() - start > QUIET_NANOS;
      if (quiet) {
        return false;
      }
      LockSupport.parkNanos(1_000_000);
    }
    at = 0;
    end = Math.max(0, in.read(buffer));
    return end > 0;
  }

  private static InputStream toUtf8(InputStream raw, Charset charset) {
    BufferedReader text = new BufferedReader(new InputStreamReader(raw, charset));
    return new FilterInputStream(raw) {
      @Override
      public int available() throws IOException {
        return text.ready() ? 1 : 0;
      }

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
