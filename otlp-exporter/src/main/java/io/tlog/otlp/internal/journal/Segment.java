package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Validator;
import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A run of records. One writer at a time appends, and the worker reads up to the published limit.
 *
 * <p>A record is, little-endian: the event's length (4 bytes); its CRC-32C, exclusive-or the
 * segment's salt (4); its kind (1); its state in the trace lane (1) and in its other lane (1); the
 * event. In memory the CRC is 0. A length of zero ends the records. The length is written last, so
 * a killed process leaves no half of one. The salt keeps what a recycled file held before from
 * passing as records.
 *
 * <p>Each record has its own states, because spans finish out of order and no single position could
 * say what was delivered.
 */
public final class Segment {
  static final int CRC = 4;
  static final int KIND = 8;
  static final int STATES = 9;
  static final int HEADER = 11;

  /** The kind of a record that covers a damaged stretch. */
  static final byte FILLER = 0;

  private static final AtomicIntegerFieldUpdater<Segment> LIMIT =
      AtomicIntegerFieldUpdater.newUpdater(Segment.class, "limit");

  final int capacity;
  final int first;
  final Run run;

  /** Both are null for a segment on the heap. */
  final @Nullable Storage file;

  final @Nullable Spool spool;

  /** Null for a file. */
  final byte @Nullable [] heap;

  /** Null for a file that is not mapped, whose bytes are loaded when they are needed. */
  private final @Nullable ByteBuffer resident;

  private final int salt;

  /** Its place in the journal. Segments of earlier runs are below zero. */
  long number;

  volatile int limit;

  /**
   * A bit for each kind among its records, so that a lane can pass it whole. The limit publishes
   * it.
   */
  int kinds;

  /** Set once the limit is final. */
  volatile @Nullable Segment next;

  /** How many of its records count as events, which finishes do not. Final once it has a next. */
  int events;

  /** It was made from the memory that only finishes may use. */
  boolean inReserve;

  /** A write to its file has failed, so nothing more is appended. */
  volatile boolean sealed;

  /** Its file was cut or cannot be read, so the lanes pass over the rest of it. */
  volatile boolean damaged;

  /** How many of its records wait to be marked. This and what follows belong to the worker. */
  int pins;

  /** The file is deleted or reused, so the buffer must not be touched. */
  boolean gone;

  /** How many of its events a lane has read, and so will account for. */
  int eventsRead;

  /** One life of a sink, with the resource that its events fall back on. */
  public static final class Run {
    public final byte[] resource;

    /** Whether it has ended, and this is what it left in the spool. */
    public final boolean earlier;

    public Run(byte[] resource, boolean earlier) {
      this.resource = resource;
      this.earlier = earlier;
    }
  }

  Segment(byte[] heap, Run run) {
    this.heap = heap;
    resident = ByteBuffer.wrap(heap).order(ByteOrder.LITTLE_ENDIAN);
    capacity = heap.length;
    first = 0;
    this.run = run;
    file = null;
    spool = null;
    salt = 0;
  }

  Segment(Storage file, Spool spool, int first, Run run, int salt) {
    resident = file.mapping;
    heap = null;
    capacity = file.size;
    this.first = first;
    this.run = run;
    this.file = file;
    this.spool = spool;
    this.salt = salt;
    limit = first;
  }

  static Segment empty(Run run) {
    return new Segment(new byte[0], run);
  }

  ByteBuffer buffer() {
    return resident != null ? resident : requireNonNull(file).buffer();
  }

  /** Sets a state byte, unless the file is no longer there to take it. */
  void put(int at, byte state) {
    if (resident != null && !gone && !damaged) {
      resident.put(at, state);
    } else if (file != null && !gone && !damaged) {
      file.put(at, state);
    }
  }

  /** Looks whether the file has been cut, before the worker touches it. */
  void checkFile() {
    if (file != null && !gone && !damaged && file.isCut()) {
      markDamaged();
    }
  }

  boolean isReadable() {
    checkFile();
    return !gone && !damaged;
  }

  void markDamaged() {
    sealed = true;
    damaged = true;
  }

  static int checksum(byte[] event, int offset, int length) {
    CRC32C crc = new CRC32C();
    crc.update(event, offset, length);
    return (int) crc.getValue();
  }

  static int bit(int kind) {
    return 1 << kind;
  }

  /** The room that an event takes, with the zero that follows it. */
  static int roomFor(int length) {
    return HEADER + length + 4;
  }

  boolean fits(EventView event) {
    return roomFor(event.length()) <= capacity - limit && !sealed;
  }

  /** For a file, it may also throw InternalError. The record is not published if it throws. */
  void append(char kind, EventView record) throws IOException {
    int end = file == null ? appendInMemory(kind, record) : appendToFile(file, kind, record);
    kinds |= bit(kind);
    LIMIT.lazySet(this, end);
  }

  private int appendInMemory(char kind, EventView event) {
    byte[] b = requireNonNull(heap);
    int at = limit;

    Bytes.setLittleEndian(b, at, event.length());
    Bytes.setLittleEndian(
        b, at + KIND, kind); // With both states, and bytes that the event overwrites.
    System.arraycopy(event.bytes(), event.offset(), b, at + HEADER, event.length());
    return at + HEADER + event.length();
  }

  private int appendToFile(Storage file, char kind, EventView record) throws IOException {
    byte[] event = record.bytes();
    int offset = record.offset();
    int length = record.length();
    ByteBuffer buffer = buffer();
    int at = limit;
    int end = at + HEADER + length;
    writeRecord(buffer, at, kind, event, offset, length, checksum(event, offset, length) ^ salt);
    VarHandle.acquireFence(); // Or the compiler would not really read it back.
    if (buffer.getInt(at) != length || buffer.get(end - 1) != event[offset + length - 1]) {
      throw file.fault();
    }
    file.persist(at, roomFor(length));
    return end;
  }

  static void writeRecord(
      ByteBuffer buffer, int at, char kind, byte[] event, int offset, int length, int check) {
    buffer.putInt(at + KIND, kind); // With both states, and a byte that the event overwrites.
    buffer.put(at + HEADER, event, offset, length);
    buffer.putInt(at + CRC, check);
    buffer.putInt(at + HEADER + length, 0);
    VarHandle.storeStoreFence();
    buffer.putInt(at, length);
  }

  /** Returns the length of the event in a whole, undamaged record at this offset, or -1. */
  int checkedLength(int at) {
    ByteBuffer buffer = buffer();
    int length = at + HEADER < buffer.capacity() ? buffer.getInt(at) : 0;
    if (length < 2
        || length > buffer.capacity() - at - HEADER
        || buffer.get(at + HEADER) != (byte) Cbor.OPEN_MAP
        || buffer.get(at + HEADER + length - 1) != (byte) Cbor.BREAK) {
      return -1;
    }
    byte[] event = new byte[length];
    buffer.get(at + HEADER, event);
    boolean intact = (checksum(event, 0, length) ^ salt) == buffer.getInt(at + CRC);
    return intact
            && new Validator().event(event, 0, length) == length
            && buffer.get(at + KIND) == EventView.kindOf(event, 0)
        ? length
        : -1;
  }

  long position(int offset) {
    return (number << 32) + offset;
  }
}
