package io.tlog;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.support.StandardStream;
import io.tlog.internal.wire.Bytes;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Logs each line of UTF-8 that is written to it, as for a child process's output or {@code
 * System.setOut}. Once one exists, the console keeps to the streams that it had before.
 */
public final class LineStream extends OutputStream {
  private static final int LONGEST_LINE = 64 << 10;

  private final Logger logger;
  private final Level level;
  private final Bytes line = new Bytes(128);

  /** Logs lines at this level. A line over 64 KiB is logged in parts. */
  public LineStream(Logger logger, Level level) {
    this.logger = requireNonNull(logger, "logger");
    this.level = requireNonNull(level, "level");
    StandardStream.pin();
  }

  @Override
  public void write(int b) {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    List<String> lines = new ArrayList<>();
    synchronized (line) {
      for (int i = offset; i < offset + length; i++) {
        boolean insideCharacter = (bytes[i] & 0xC0) == 0x80 && line.size() < LONGEST_LINE + 3;
        if (bytes[i] == '\n' || (line.size() >= LONGEST_LINE && !insideCharacter)) {
          lines.add(take());
        }
        if (bytes[i] != '\n') {
          line.add(bytes[i]);
        }
      }
    }
    lines.forEach(text -> logger.at(level).log(text));
  }

  /** Logs a last line that has no line break. */
  @Override
  public void close() {
    String last;
    synchronized (line) {
      last = take();
    }
    if (!last.isEmpty()) {
      logger.at(level).log(last);
    }
  }

  private String take() {
    String text = line.toString();
    line.reset();
    return text.endsWith("\r") ? text.substring(0, text.length() - 1) : text;
  }
}
