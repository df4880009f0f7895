package io.tlog.internal.sink;

import io.tlog.Level;
import io.tlog.Sink;
import io.tlog.internal.support.Background;
import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.RecordSink;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Map;

/**
 * Stands in front of a console, so that callers never wait for its reader. They append lines, and a
 * thread writes them out in large pieces.
 *
 * <p>Each line is stored after its length, which is negative for a log below warn. When the buffer
 * is full such a log is dropped, and any other line makes room by dropping the oldest of them. The
 * monitor guards the buffer, and is never held during a write.
 */
public final class ConsoleBuffer implements OwnSink, RecordSink {
  private static final VarHandle LENGTH =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.nativeOrder());

  /** Half of what a pipe holds on Linux, so that its reader can work while the next is written. */
  private static final int PIECE_BYTES = 32 << 10;

  /** Lines that come within this time share one write, and one waking of the thread. */
  private static final long LINGER_NANOS = 5_000_000;

  /** A caller wakes it sooner, unless that caller's stack is too full. */
  private static final long IDLE_NANOS = 1_000_000_000;

  private static final long POLL_NANOS = 200_000;

  private final Sink device;
  private final String name;
  private final byte[] lines;
  private final int wakeAtBytes;
  private final Background writer = new Background("tlog-console", this::writePiece);
  private final ExitHook exitHook;

  /** The lines that the thread has taken out, and how many they are. */
  private final Bytes piece = new Bytes(PIECE_BYTES);

  private int pieceLines;

  private int head;
  private int tail;
  private int minorBytes;
  private boolean asleep;
  private boolean hurried;
  private boolean dropping;
  private boolean closed;
  private long accepted;

  /** How many of the accepted lines have been written or dropped. */
  private long settled;

  private long dropped;

  /** Set once the exit has waited in vain, so that later calls do not. */
  private volatile boolean givenUp;

  public ConsoleBuffer(Sink device, String name, int bytes) {
    this.device = device;
    this.name = name;
    lines = new byte[bytes];
    wakeAtBytes = Math.min(PIECE_BYTES, bytes / 4);
    exitHook = ExitHook.at(ExitHook.Stage.DELIVER, name, () -> drain(ExitHook.timeLeft()));
    writer.start();
  }

  static boolean isMinor(EventView event) {
    return event.kind() == EventView.LOG && event.level() < Level.WARN.number();
  }

  @Override
  public void write(EventView event) throws IOException {
    add(event.bytes(), event.offset(), event.length(), isMinor(event));
  }

  void add(byte[] line, int offset, int length, boolean minor) throws IOException {
    if (writer.isCurrent()) {
      throw new IOException("the output leads back into the logger");
    }
    boolean late;
    boolean wake;
    boolean firstDrop;
    synchronized (this) {
      late = closed;
      long droppedBefore = dropped;
      if (!late && length > 0) {
        store(line, offset, length, minor);
      }
      firstDrop = dropped > droppedBefore && !dropping;
      dropping |= firstDrop;
      wake = asleep || (!hurried && tail - head >= wakeAtBytes);
      hurried |= wake && !asleep;
      asleep = false;
    }
    if (wake && Stacks.hasRoom()) {
      writer.wake();
    }
    if (firstDrop && Stacks.hasRoom()) {
      Notices.post(
          name + " full",
          name
              + " is not read fast enough and its buffer is full, so lines are dropped, first the logs below warn");
    }
    if (late) {
      device.write(
          line, offset,
          length); // An event that was on its way when the sink closed still gets out.
    } else if (ExitHook.isPastLastFlush() && !givenUp) {
      drain(Waits.PATIENCE);
    }
  }

  private void store(byte[] line, int offset, int length, boolean minor) {
    int size = Integer.BYTES + length;
    if (size > lines.length - tail) {
      // More than is needed, so that the next lines do not each move the whole buffer.
      int lacking = size + lines.length / 16 - (lines.length - (tail - head));
      if (lacking > (minor ? 0 : minorBytes)) {
        dropped++;
        return;
      }
      Stacks.requireRoom();
      compact(lacking);
    }
    LENGTH.set(lines, tail, minor ? -length : length);
    System.arraycopy(line, offset, lines, tail + Integer.BYTES, length);
    tail += size;
    minorBytes += minor ? size : 0;
    accepted++;
  }

  /** Moves the lines to the front, and drops so many bytes of the oldest minor ones. */
  private void compact(int wantedBytes) {
    int to = 0;
    int from = head;
    for (int freed = 0; freed < wantedBytes && minorBytes > 0; ) {
      int length = (int) LENGTH.get(lines, from);
      int size = Integer.BYTES + Math.abs(length);
      if (length < 0) {
        freed += size;
        minorBytes -= size;
        dropped++;
        settled++;
      } else {
        System.arraycopy(lines, from, lines, to, size);
        to += size;
      }
      from += size;
    }
    System.arraycopy(lines, from, lines, to, tail - from);
    tail = to + tail - from;
    head = 0;
  }

  private long writePiece() {
    long told;
    synchronized (this) {
      asleep = pieceLines == 0 && head == tail;
      told = asleep && dropping ? dropped : 0;
      dropping &= !asleep;
      takePiece();
    }
    if (pieceLines == 0) {
      if (told > 0) {
        Notices.post(
            name + " dropped", name + " has caught up, and has dropped " + told + " lines so far");
      }
      return IDLE_NANOS;
    }
    IOException failure = null;
    try {
      device.write(piece.array(), 0, piece.size());
    } catch (IOException | RuntimeException e) {
      failure = e instanceof IOException known ? known : new IOException(e);
    }
    boolean more;
    synchronized (this) {
      settled += pieceLines;
      dropped += failure == null ? 0 : pieceLines;
      pieceLines = 0;
      piece.reset();
      more = tail - head >= wakeAtBytes;
      hurried = more;
    }
    if (failure != null) {
      Notices.warn("buffered lines were dropped from", name, failure);
    }
    return more ? 0 : LINGER_NANOS;
  }

  private void takePiece() {
    while (head < tail) {
      int length = (int) LENGTH.get(lines, head);
      if (pieceLines > 0 && piece.size() + Math.abs(length) > PIECE_BYTES) {
        return;
      }
      piece.add(lines, head + Integer.BYTES, Math.abs(length));
      pieceLines++;
      head += Integer.BYTES + Math.abs(length);
      minorBytes -= length < 0 ? Integer.BYTES - length : 0;
    }
    head = tail = 0;
  }

  @Override
  public boolean flush(Duration timeout) {
    long deadline = Waits.deadline(timeout);
    long wanted;
    long droppedBefore;
    synchronized (this) {
      wanted = accepted;
      droppedBefore = dropped;
    }
    while (true) {
      synchronized (this) {
        if (settled >= wanted) {
          return dropped == droppedBefore;
        }
      }
      if (deadline - System.nanoTime() <= 0 || writer.isCurrent()) {
        return false;
      }
      writer.wake();
      Waits.pause(POLL_NANOS);
    }
  }

  private void drain(Duration timeout) {
    long deadline = Waits.deadline(timeout);
    // A flush also ends early when lines are dropped meanwhile.
    if (!flush(timeout) && !flush(Waits.left(deadline))) {
      long left;
      synchronized (this) {
        left = accepted - settled;
      }
      if (left > 0) {
        givenUp = true;
        Notices.tell(
            left + " lines were not written to " + name + ", because it is not read fast enough");
      }
    }
  }

  @Override
  public synchronized Map<String, Long> counters() {
    return Map.of("dropped", dropped);
  }

  @Override
  public void close() {
    exitHook.cancel();
    synchronized (this) {
      closed = true;
    }
    drain(Waits.PATIENCE);
    writer.stop(givenUp ? 0 : Waits.PATIENCE_NANOS);
  }
}
