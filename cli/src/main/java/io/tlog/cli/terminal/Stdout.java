package io.tlog.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.Sink;
import io.tlog.internal.support.Background;
import io.tlog.internal.support.StandardStream;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/**
 * Standard output, buffered for speed and flushed often enough to watch. Unlike {@code System.out},
 * it tells when a write fails.
 */
public final class Stdout {
  /** Whoever read the output has had enough. */
  public static final class ClosedPipeException extends IOException {
    ClosedPipeException(IOException cause) {
      super(cause);
    }
  }

  public static final Sink SINK =
      new Sink() {
        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
          try {
            out.write(bytes, offset, length);
          } catch (IOException e) {
            throw failure(e);
          }
        }

        @Override
        public boolean flush(Duration timeout) throws IOException {
          Stdout.flush();
          return true;
        }
      };
  private static final boolean COLOUR = StandardStream.OUT.wantsColour();
  private static volatile OutputStream out =
      new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16);

  static {
    new Background("tlog-stdout", Stdout::flushOnce).start();
  }

  private Stdout() {}

  /** Sends the output elsewhere, for tests that run the command in their own JVM. */
  public static void sendTo(OutputStream other) {
    out = other;
  }

  public static void line(String text) throws IOException {
    byte[] bytes = (text.stripTrailing() + "\n").getBytes(UTF_8);
    SINK.write(bytes, 0, bytes.length);
  }

  /** Returns it as the writer that the help is printed to. */
  public static PrintWriter writer() {
    return new PrintWriter(new OutputStreamWriter(out, UTF_8), true);
  }

  public static void flush() throws IOException {
    try {
      out.flush();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Wraps text in a colour, given as its terminal code, if colour is wanted. */
  public static String paint(String code, String text) {
    return COLOUR && !text.isEmpty() ? "\033[" + code + "m" + text + "\033[0m" : text;
  }

  private static IOException failure(IOException e) {
    // The message is in the user's language, so ask what the output is instead.
    boolean pipe =
        Files.exists(Path.of("/dev/stdout"))
            ? isPipe()
            : String.valueOf(e.getMessage()).contains("pipe");
    return pipe
        ? new ClosedPipeException(e)
        : new IOException("cannot write to standard output: " + e.getMessage(), e);
  }

  private static boolean isPipe() {
    try {
      int type = (int) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") >> 12;
      return type == 1 || type == 12;
    } catch (IOException | RuntimeException e) {
      return false;
    }
  }

  private static long flushOnce() {
    try {
      out.flush();
      return 100_000_000;
    } catch (IOException e) {
      return Background.END; // The command meets the same error at its next write or flush.
    }
  }
}
