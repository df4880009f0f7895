package io.tlog.otlp.internal.journal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Validator;
import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/**
 * A segment on disk. Its header is, little-endian: {@code TLOGSPL\n}; the format version (4 bytes);
 * the file's size (4); its sequence number in its run (8), from which its salt comes; the length of
 * the run's resource (4); that resource's CRC-32C (4); the resource, as a map. Records follow.
 */
record SegmentFile(Storage storage) {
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

  /** Makes the file, new or used, an empty segment. */
  Segment begin(Segment.Run run, long sequence, Spool spool) throws IOException {
    writeHeader(buffer(), run, sequence);
    storage.persist(0, headerBytes(run) + 4);
    return segment(run, spool);
  }

  private static void writeHeader(ByteBuffer buffer, Segment.Run run, long sequence) {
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
  }

  /** Returns the bytes of a whole file that holds these events. */
  static byte[] holding(List<byte[]> events, Segment.Run run, long sequence) {
    ByteBuffer buffer =
        ByteBuffer.allocate(
                headerBytes(run)
                    + events.stream().mapToInt(event -> Segment.HEADER + event.length).sum()
                    + 4)
            .order(ByteOrder.LITTLE_ENDIAN);
    writeHeader(buffer, run, sequence);
    int at = headerBytes(run);
    for (byte[] event : events) {
      Segment.writeRecord(
          buffer,
          at,
          EventView.kindOf(event, 0),
          event,
          0,
          event.length,
          Segment.checksum(event, 0, event.length) ^ salt(sequence));
      at += Segment.HEADER + event.length;
    }
    return buffer.array();
  }

  private static int salt(long sequence) {
    return (int) (sequence * 0x9E3779B1L);
  }

  Segment segment(Segment.Run run, Spool spool) {
    return new Segment(
        storage, spool, RESOURCE_AT + buffer().getInt(RESOURCE_LENGTH_AT), run, salt(sequence()));
  }

  /** Whether the file was made ready, and never begun. */
  boolean isBlank() {
    return buffer().capacity() >= 8 && buffer().getLong(0) == 0;
  }

  boolean isCut() {
    return buffer().capacity() < buffer().getInt(SIZE_AT);
  }

  long sequence() {
    return buffer().getLong(SEQUENCE_AT);
  }

  /** Checks the header, and returns the resource in it. */
  byte[] resource() throws IOException {
    if (buffer().capacity() < RESOURCE_AT || buffer().getLong(0) != MAGIC) {
      throw new IOException("its header is cut or damaged");
    }
    if (buffer().getInt(VERSION_AT) != VERSION) {
      throw new UnknownVersionException(buffer().getInt(VERSION_AT));
    }
    int length = buffer().getInt(RESOURCE_LENGTH_AT);
    byte[] resource =
        new byte[length < 0 || length > buffer().capacity() - RESOURCE_AT ? 0 : length];
    buffer().get(RESOURCE_AT, resource);
    if (Segment.checksum(resource, 0, resource.length) != buffer().getInt(RESOURCE_CRC_AT)
        || !new Validator().isOneItem(resource, 1)) {
      throw new IOException("its header is cut or damaged");
    }
    return resource;
  }

  private ByteBuffer buffer() {
    return storage.buffer();
  }
}
