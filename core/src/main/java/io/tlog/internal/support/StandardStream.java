package io.tlog.internal.support;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Sink;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Standard output or error. It follows {@code System.setOut} until it is pinned. */
public final class StandardStream {
  public static final StandardStream OUT = new StandardStream(1);
  public static final StandardStream ERR = new StandardStream(2);

  final WriteLock lock = new WriteLock();
  private final Sink device = this::writeLocked;
  private final int descriptor;
  private volatile @Nullable PrintStream pinned;

  private StandardStream(int descriptor) {
    this.descriptor = descriptor;
  }

  /** Keeps to the present streams, because the next ones may lead into the logger. */
  public static void pin() {
    OUT.pinned = OUT.stream();
    ERR.pinned = ERR.stream();
  }

  PrintStream stream() {
    return requireNonNullElse(pinned, descriptor == 1 ? System.out : System.err);
  }

  public void write(byte[] bytes, int offset, int length) throws IOException {
    lock.write(device, bytes, offset, length);
  }

  private void writeLocked(byte[] bytes, int offset, int length) throws IOException {
    PrintStream stream = stream();
    stream.write(bytes, offset, length);
    if (stream.checkError()) { // It also flushes.
      throw new IOException("the stream is closed or broken");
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
