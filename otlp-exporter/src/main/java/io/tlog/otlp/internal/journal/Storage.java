package io.tlog.otlp.internal.journal;

import io.tlog.internal.support.Notices;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of one spool file, as a buffer.
 *
 * <p>Usually the buffer is a mapping, so a store is with the operating system at once. Otherwise it
 * is a copy on the heap, which is loaded when it is needed, and each change is also written to the
 * file. The monitor guards the copy and the channel, since a recording thread appends while the
 * worker marks.
 */
final class Storage {
  private static final int LARGEST = 1 << 29;

  final Path path;
  final int size;

  /** Null if the file is not mapped. */
  final @Nullable ByteBuffer mapping;

  private @Nullable ByteBuffer copy;
  private @Nullable FileChannel channel;

  private interface Operation<T> {
    T on(FileChannel channel) throws IOException;
  }

  private Storage(Path path, int size, boolean mapped) throws IOException {
    this.path = path;
    this.size = size;
    try {
      mapping =
          mapped
              ? io(file -> file.map(FileChannel.MapMode.READ_WRITE, 0, size))
                  .order(ByteOrder.LITTLE_ENDIAN)
              : null;
    } finally {
      unload();
    }
  }

  static Storage open(Path path, boolean mapped) throws IOException {
    return new Storage(path, (int) Math.min(Files.size(path), LARGEST), mapped);
  }

  /** Writes every byte first: a full disk must fail here, and not in a store to the mapping. */
  static Storage create(Path path, int size, boolean mapped) throws IOException {
    Files.createFile(path, OwnerOnly.file(path));
    try {
      Storage zeros = new Storage(path, size, false);
      try {
        byte[] block = new byte[64 << 10];
        for (int at = 0; at < size; at += block.length) {
          zeros.write(ByteBuffer.wrap(block, 0, Math.min(block.length, size - at)), at);
        }
      } finally {
        zeros.unload();
      }
      return new Storage(path, size, mapped);
    } catch (IOException e) {
      Files.deleteIfExists(path);
      throw e;
    }
  }

  /** Throws UncheckedIOException if the file has to be loaded, and cannot be. */
  ByteBuffer buffer() {
    return mapping != null ? mapping : load();
  }

  private synchronized ByteBuffer load() {
    if (copy == null) {
      ByteBuffer read = ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
      try {
        while (read.hasRemaining()) {
          if (io(file -> file.read(read, read.position())) < 0) {
            throw new IOException(path + " was cut");
          }
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      copy = read.clear();
    }
    return copy;
  }

  /** Makes sure that these bytes of the buffer are in the file. */
  void persist(int at, int length) throws IOException {
    if (mapping == null) {
      write(load().slice(at, length), at);
    }
  }

  synchronized void put(int at, byte value) {
    ByteBuffer buffer = mapping != null ? mapping : copy;
    if (buffer != null) {
      buffer.put(at, value);
    }
    try {
      if (mapping == null) {
        write(ByteBuffer.wrap(new byte[] {value}), at);
      }
    } catch (IOException e) {
      Notices.warn("otlp: events may be sent twice, because it cannot write to", path, e);
    }
  }

  private void write(ByteBuffer bytes, int at) throws IOException {
    while (bytes.hasRemaining()) {
      io(file -> file.write(bytes, (long) at + bytes.position()));
    }
  }

  /** An interrupt closes a channel, so it is put off, and the channel opened again if one comes. */
  private synchronized <T> T io(Operation<T> operation) throws IOException {
    boolean interrupted = false;
    try {
      while (true) {
        interrupted |= Thread.interrupted();
        if (channel == null || !channel.isOpen()) {
          channel = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE);
        }
        try {
          return operation.on(channel);
        } catch (ClosedByInterruptException e) {
          interrupted = true;
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Whether something else has shortened the file. Touching a mapping past its end is an error. */
  boolean isCut() {
    try {
      return Files.size(path) < size;
    } catch (IOException e) {
      return false; // A mapping outlives its file's name, and loading a copy reports the error.
    }
  }

  synchronized int loadedBytes() {
    return copy == null ? 0 : size;
  }

  /** Frees the copy and the channel, until they are needed again. */
  synchronized void unload() {
    copy = null;
    try (FileChannel open = channel) {
      channel = null;
    } catch (IOException e) {
      Notices.warn("otlp: cannot close", path, e);
    }
  }

  /** A mapping lasts until it is collected, so the file is emptied to give the disk back now. */
  void delete() throws IOException {
    try {
      io(file -> file.truncate(0));
    } catch (NoSuchFileException e) {
      // Something else has deleted it.
    } finally {
      unload();
      Files.deleteIfExists(path);
    }
  }

  /**
   * Returns the error for an access to a mapping that has gone wrong. Java 17 throws its own at the
   * thread's next call into the JVM's runtime, which may be in the application's code. Allocating
   * an array of arrays is such a call, so that happens here instead.
   */
  InternalError fault() {
    try {
      byte[][] unused = new byte[size & 1][size & 1];
      return new InternalError("it was cut, or its disk is full");
    } catch (InternalError e) {
      return e;
    }
  }
}
