package io.tlog.internal.read;

import io.tlog.DamagedInputException;
import io.tlog.Dialect;
import io.tlog.internal.ez.Ez;
import io.tlog.internal.ez.EzDecoder;
import io.tlog.internal.wire.EventView;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the events of a plain or {@code .ez} stream in place. Each is valid until the next call.
 */
public final class EventInput implements Closeable {
  private final EventScanner scanner;

  /** While the stream is growing, half an event at its end is waited for instead of reported. */
  public EventInput(InputStream in, String name, Dialect dialect, boolean growing) {
    scanner = new EventScanner(in, name, dialect);
    scanner.setGrowing(growing);
  }

  /** Whether these first bytes of a stream are lines of text in {@code .ez}. */
  public static boolean isCompressedText(byte[] head) {
    if (!Ez.isMagic(head, 0, head.length)) {
      return false;
    }
    try {
      EzDecoder decoder = new EzDecoder(InputStream.nullInputStream(), "", head, head.length);
      byte[] first = new byte[1];
      while (decoder.read(first, 0, 1) == EzDecoder.NEW_STREAM) {}
      return first[0] > 0;
    } catch (IOException e) {
      return false; // The scanner meets it again, and reports it.
    }
  }

  /** Returns the lines of text in an {@code .ez} stream. Reading goes on after any damage. */
  public static InputStream decompressText(
      InputStream compressed, String name, Consumer<IOException> damage) {
    EzDecoder decoder = new EzDecoder(compressed, name, new byte[0], 0);
    return new FilterInputStream(compressed) {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
      }

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        try {
          int read = decoder.read(bytes, offset, length);
          if (read != EzDecoder.NEW_STREAM) {
            return read;
          }
        } catch (DamagedInputException e) {
          damage.accept(e);
        }
        bytes[offset] = '\n'; // The line before may be cut short.
        return 1;
      }
    };
  }

  /**
   * Returns the next event, or null if there is none.
   *
   * @throws DamagedInputException once for each damaged stretch; the next call goes on after it
   */
  public @Nullable EventView next() throws IOException {
    return scanner.next();
  }

  /** Whether the events so far suggest a Go release older than the dialect. */
  public boolean looksOlder() {
    return scanner.looksOlder();
  }

  @Override
  public void close() throws IOException {
    scanner.close();
  }
}
