package io.tlog.internal.support;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import io.tlog.Sink;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Standard output or error. It follows {@code System.setOut} until it is pinned.
 *
 * <p>A PrintStream never forgets an error, so after one it cannot say how a write went. If the
 * process's descriptor fails too, later lines go straight to that, which does say. Otherwise they
 * still go to the stream, and count as written.
 */
public final class StandardStream {
  public static final StandardStream OUT = new StandardStream(1);
  public static final StandardStream ERR = new StandardStream(2);

  final WriteLock lock = new WriteLock(true);
  private final Sink device = this::writeLocked;
  private final int descriptor;
  private volatile @Nullable PrintStream pinned;

  /** The stream that was there first. Only that one can be the descriptor's. */
  private final WeakReference<PrintStream> first;

  // The lock guards these.
  private @Nullable PrintStream failed;
  private @Nullable FileOutputStream direct;
  private boolean torn;

  private StandardStream(int descriptor) {
    this.descriptor = descriptor;
    first = new WeakReference<>(stream());
  }

  /** Keeps to the present streams, because the next ones may lead into the logger. */
  public static void pin() {
    OUT.pinned = OUT.stream();
    ERR.pinned = ERR.stream();
  }

  PrintStream stream() {
    return requireNonNullElse(pinned, descriptor == 1 ? System.out : System.err);
  }

  /** A sink of its own for each destination, because outputs are told apart by their sinks. */
  public final class Device implements OwnSink {
    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      lock.write(device, bytes, offset, length);
    }
  }

  private void writeLocked(byte[] bytes, int offset, int length) throws IOException {
    PrintStream stream = stream();
    if (stream == failed) {
      writeAfterFailure(stream, bytes, offset, length);
      return;
    }
    stream.write(bytes, offset, length);
    if (stream.checkError()) { // It also flushes.
      direct =
          stream == first.get() && stream.getClass() == PrintStream.class
              ? descriptorIfFailing(length)
              : null;
      failed = stream;
      torn = true;
      throw new IOException(
          direct != null
              ? "the stream is closed or broken"
              : "the stream has failed, and cannot report whether later writes do");
    }
  }

  /** Tries a blank line of the same length, because a full pipe may still take a shorter one. */
  private @Nullable FileOutputStream descriptorIfFailing(int length) {
    FileOutputStream out =
        new FileOutputStream(descriptor == 1 ? FileDescriptor.out : FileDescriptor.err);
    try {
      out.write((" ".repeat(length) + "\n").getBytes(US_ASCII));
      return null;
    } catch (IOException e) {
      return out;
    }
  }

  private void writeAfterFailure(PrintStream stream, byte[] bytes, int offset, int length)
      throws IOException {
    OutputStream out = direct != null ? direct : stream;
    synchronized (stream) {
      if (torn) {
        out.write('\n');
      }
      torn = true;
      out.write(bytes, offset, length);
      out.flush();
      torn = false;
    }
  }

  @SuppressWarnings("SystemConsoleNull") // The fallback for systems with no /proc.
  public boolean isTerminal() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor)).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException | RuntimeException e) {
      return System.console() != null;
    }
  }

  /** Whether colour is the default on this stream. */
  public boolean wantsColour() {
    Environment environment = Environment.PROCESS;
    return environment.onOff(
        "LOG_COLOR",
        isTerminal()
            && environment.get("NO_COLOR").isEmpty()
            && !environment.get("TERM").equals("dumb"));
  }
}
