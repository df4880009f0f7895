package io.tlog.otlp.internal.journal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Validator;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A segment on disk. Its header is, little-endian: {@code TLOGSPL\n}; the format version (4 bytes);
 * the file's size (4); its sequence number in its run (8), from which its salt comes; the length of
 * the run's resource (4); that resource's CRC-32C (4); the resource, as a map. Records follow.
 */
record SegmentFile(Path path, ByteBuffer buffer) {
  static final int VERSION = 1;

  private static final long MAGIC = Bytes.littleEndian("TLOGSPL\n".getBytes(US_ASCII), 0);
  private static final int VERSION_AT = 8;
  private static final int SIZE_AT = 12;
  private static final int SEQUENCE_AT = 16;
  private static final int RESOURCE_LENGTH_AT = 24;
  private static final int RESOURCE_CRC_AT = 28;
  private static final int RESOURCE_AT = 32;

  /** A file that a later release wrote. It is left for that release. */
  static final class UnknownVersionException extends IOException {
    UnknownVersionException(int version) {
      super("it has format version " + version + ", and this release reads " + VERSION);
    }
  }

  static int headerBytes(Segment.Run run) {
    return RESOURCE_AT + run.resource.length;
  }

  /** Writes every byte first: a full disk must fail here, and not in a store to the mapping. */
  static SegmentFile create(Path path, int size) throws IOException {
    Files.createFile(path, OwnerOnly.file(path));
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      byte[] zeros = new byte[64 << 10];
      for (int written = 0; written < size; written += zeros.length) {
        file.write(zeros, 0, Math.min(zeros.length, size - written));
      }
      return map(path, file);
    } catch (IOException e) {
      Files.deleteIfExists(path);
      throw e;
    }
  }

  static SegmentFile open(Path path) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      return map(path, file);
    }
  }

  private static SegmentFile map(Path path, RandomAccessFile file) throws IOException {
    boolean interrupted = Thread.interrupted(); // It would close the channel.
    try {
      return new SegmentFile(
          path,
          file.getChannel()
              .map(FileChannel.MapMode.READ_WRITE, 0, Math.min(file.length(), 1 << 29))
              .order(ByteOrder.LITTLE_ENDIAN));
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Makes the file, new or used, an empty segment. */
  Segment begin(Segment.Run run, long sequence) {
    buffer.putLong(0, 0);
    VarHandle.storeStoreFence();
    buffer
        .putInt(headerBytes(run), 0)
        .putInt(VERSION_AT, VERSION)
        .putInt(SIZE_AT, buffer.capacity())
        .putLong(SEQUENCE_AT, sequence);
    buffer
        .putInt(RESOURCE_LENGTH_AT, run.resource.length)
        .putInt(RESOURCE_CRC_AT, Segment.checksum(run.resource, 0, run.resource.length))
        .put(RESOURCE_AT, run.resource);
    VarHandle.storeStoreFence();
    buffer.putLong(0, MAGIC);
    return segment(run);
  }

  Segment segment(Segment.Run run) {
    return new Segment(
        buffer,
        RESOURCE_AT + buffer.getInt(RESOURCE_LENGTH_AT),
        run,
        path,
        (int) (sequence() * 0x9E3779B1L));
  }

  /** Whether the file was made ready, and never begun. */
  boolean isBlank() {
    return buffer.capacity() >= 8 && buffer.getLong(0) == 0;
  }

  boolean isCut() {
    return buffer.capacity() < buffer.getInt(SIZE_AT);
  }

  long sequence() {
    return buffer.getLong(SEQUENCE_AT);
  }

  /** Checks the header, and returns the resource in it. */
  byte[] resource() throws IOException {
    if (buffer.capacity() < RESOURCE_AT || buffer.getLong(0) != MAGIC) {
      throw new IOException("its header is cut or damaged");
    }
    if (buffer.getInt(VERSION_AT) != VERSION) {
      throw new UnknownVersionException(buffer.getInt(VERSION_AT));
    }
    int length = buffer.getInt(RESOURCE_LENGTH_AT);
    byte[] resource = new byte[length < 0 || length > buffer.capacity() - RESOURCE_AT ? 0 : length];
    buffer.get(RESOURCE_AT, resource);
    if (Segment.checksum(resource, 0, resource.length) != buffer.getInt(RESOURCE_CRC_AT)
        || !new Validator().isOneItem(resource, 1)) {
      throw new IOException("its header is cut or damaged");
    }
    return resource;
  }

  /** A mapping lasts until it is collected, so the file is emptied to give the disk back now. */
  void delete() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.setLength(0);
    } finally {
      Files.deleteIfExists(path);
    }
  }
}
