package io.tlog.internal.hold;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.wire.Bytes;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * One trace's held logs, oldest first, as a stream of bytes over a chain of chunks. Each log is its
 * length in four bytes, and then the event. It is guarded by its stripe's monitor.
 *
 * <p>A log starts at a multiple of four, so its length never straddles two chunks. Adding one
 * changes the queue only in its last stores, so an Error on the way leaves no half log behind.
 */
final class LogQueue {
  private static final int LENGTH = 4;
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private final Chunks chunks;
  private Chunks.@Nullable Chunk head;
  private Chunks.@Nullable Chunk tail;
  private int headAt;
  private int tailAt;
  private int bytes;
  private int count;

  LogQueue(Chunks chunks) {
    this.chunks = chunks;
  }

  static int sizeOf(int eventLength) {
    return LENGTH + ((eventLength + 3) & ~3);
  }

  int count() {
    return count;
  }

  int bytes() {
    return bytes;
  }

  void add(byte[] event, int length) {
    Chunks.Chunk chunk = tail;
    if (chunk == null) {
      chunk = chunks.take();
      head = tail = chunk;
      headAt = tailAt = 0;
    }
    int at = tailAt;
    if (at == Chunks.SIZE) {
      chunk = after(chunk);
      at = 0;
    }
    INT.set(chunk.bytes, at, length);
    at += LENGTH;
    for (int copied = 0; copied < length; ) {
      if (at == Chunks.SIZE) {
        chunk = after(chunk);
        at = 0;
      }
      int part = Math.min(length - copied, Chunks.SIZE - at);
      System.arraycopy(event, copied, chunk.bytes, at, part);
      copied += part;
      at += part;
    }
    bytes += sizeOf(length);
    if (tail != chunk) { // Skips the collector's write barrier in the usual case.
      tail = chunk;
    }
    tailAt = (at + 3) & ~3;
    count++;
  }

  /** A chunk is there already if an Error struck the last addition. */
  private Chunks.Chunk after(Chunks.Chunk chunk) {
    if (chunk.next == null) {
      chunk.next = chunks.take();
    }
    return chunk.next;
  }

  /** Removes the oldest log, and appends it to the buffer if there is one. */
  void remove(@Nullable Bytes into) {
    Chunks.Chunk first = requireNonNull(head);
    Chunks.Chunk chunk = headAt == Chunks.SIZE ? requireNonNull(first.next) : first;
    int at = headAt % Chunks.SIZE;
    int length = (int) INT.get(chunk.bytes, at);
    at += LENGTH;
    for (int left = length; left > 0; ) {
      if (at == Chunks.SIZE) {
        chunk = requireNonNull(chunk.next);
        at = 0;
      }
      int part = Math.min(left, Chunks.SIZE - at);
      if (into != null) {
        into.add(chunk.bytes, at, part);
      }
      left -= part;
      at += part;
    }
    bytes -= sizeOf(length);
    head = chunk;
    headAt = (at + 3) & ~3;
    count--;
    giveBack(first, chunk);
    if (count == 0) {
      clear();
    }
  }

  void clear() {
    Chunks.Chunk first = head;
    head = tail = null;
    bytes = count = 0;
    giveBack(first, null);
  }

  private void giveBack(Chunks.@Nullable Chunk from, Chunks.@Nullable Chunk upTo) {
    for (Chunks.Chunk chunk = from; chunk != null && chunk != upTo; ) {
      Chunks.Chunk next = chunk.next;
      chunks.giveBack(chunk);
      chunk = next;
    }
  }
}
