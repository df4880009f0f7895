package io.tlog.internal.text;

import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Validator;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CodingErrorAction;
import java.util.Arrays;

/**
 * Gives another format's lines in a charset other than UTF-8. A character that it lacks becomes a
 * question mark.
 */
public final class Transcoded implements TextFormat {
  private static final int CHUNK = 1024;

  private final TextFormat format;
  private final CharsetEncoder encoder;
  private final Bytes line = new Bytes(512);
  private final CharBuffer chars = CharBuffer.allocate(CHUNK);
  private final ByteBuffer encoded;

  public Transcoded(TextFormat format, Charset charset) {
    this.format = format;
    encoder =
        charset
            .newEncoder()
            .onMalformedInput(CodingErrorAction.REPLACE)
            .onUnmappableCharacter(CodingErrorAction.REPLACE);
    encoded = ByteBuffer.allocate((int) Math.ceil(encoder.maxBytesPerChar()) * CHUNK + 16);
  }

  /**
   * Throws IllegalArgumentException for a name that is not known, or not fit for a file of lines.
   */
  public static Charset charset(String name) {
    Charset charset;
    try {
      charset = Charset.forName(name.strip());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          Text.quote(name) + " is not a charset that this Java has", e);
    }
    // A torn line is sealed with one byte, and each run appends to the file.
    if (!charset.canEncode() || !Arrays.equals("a\n".getBytes(charset), new byte[] {'a', '\n'})) {
      throw new IllegalArgumentException(
          Text.quote(name) + " cannot be used, because it does not write ASCII as it is");
    }
    return charset;
  }

  @Override
  public void format(EventView event, Bytes out) {
    line.reset();
    format.format(event, line);
    encoder.reset();
    byte[] b = line.array();
    for (int at = 0; at < line.size(); ) {
      chars.clear();
      while (at < line.size() && chars.remaining() > 1) {
        int width = Validator.utf8Width(b, at, line.size());
        int point = width == 0 ? '?' : Validator.codePoint(b, at, width);
        chars.position(
            chars.position() + Character.toChars(point, chars.array(), chars.position()));
        at += Math.max(1, width);
      }
      encoder.encode(chars.flip(), encoded.clear(), at == line.size());
      if (at == line.size()) {
        encoder.flush(encoded);
      }
      out.add(encoded.array(), 0, encoded.position());
    }
  }
}
