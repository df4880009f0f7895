package io.tlog.cli.input;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnknownFieldSet;
import io.tlog.DamagedInputException;
import io.tlog.cli.otlp.OtlpEvents;
import io.tlog.cli.otlp.Signal;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The Collector's file exporter with {@code format: proto}: OTLP requests, each after its length in
 * four bytes. Nothing says which signal a request has, so its first record's fields have to.
 */
final class ProtobufEvents implements EventSource {
  private static final int LENGTH = 4;
  private static final int MOST_BYTES = 64 << 20;

  private final InputStream in;
  private final String name;
  private final boolean growing;
  private final Bytes frame = new Bytes(1024);
  private final Queue<byte[]> pending = new ArrayDeque<>();
  private final EventView view = new EventView();
  private long offset;
  private boolean lost;

  ProtobufEvents(InputStream in, String name, boolean growing) {
    this.in = in;
    this.name = name;
    this.growing = growing;
  }

  /** A request starts with its first resource, which is field 1. */
  static boolean isAtStartOf(byte[] head) {
    return head.length > LENGTH && (head[0] & 0xFF) <= MOST_BYTES >> 24 && head[LENGTH] == 0x0A;
  }

  @Override
  public @Nullable EventView next() throws IOException {
    while (pending.isEmpty() && !lost && readFrame()) {
      long start = offset;
      offset += frame.size();
      try {
        ByteString request = ByteString.copyFrom(frame.array(), LENGTH, frame.size() - LENGTH);
        frame.reset();
        OtlpEvents.addAll(
            List.of(signalOf(request).parse(request.asReadOnlyByteBuffer())), pending);
      } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
        throw new DamagedInputException(
            name, start, "this is not a valid OTLP request: " + e.getMessage());
      }
    }
    return pending.isEmpty() ? null : view.parse(pending.remove());
  }

  private boolean readFrame() throws IOException {
    if (fill(LENGTH)) {
      int length = ByteBuffer.wrap(frame.array()).getInt();
      if (length < 0 || length > MOST_BYTES) {
        lost = true;
        throw new DamagedInputException(
            name, offset, "a request is over the limit of 64 MiB, so the next one cannot be found");
      }
      if (fill(LENGTH + length)) {
        return true;
      }
    }
    lost = !growing && frame.size() > 0;
    if (lost) {
      throw new DamagedInputException(name, offset, "an OTLP request is cut short");
    }
    return false;
  }

  private boolean fill(int size) throws IOException {
    frame.add(in.readNBytes(Math.max(0, size - frame.size())));
    return frame.size() >= size;
  }

  /**
   * A span has its start time in field 7, and a metric its name in field 1, where a log has a time.
   */
  private static Signal signalOf(ByteString request) throws InvalidProtocolBufferException {
    for (ByteString resource : members(request, 1)) {
      for (ByteString scope : members(resource, 2)) {
        for (ByteString record : members(scope, 2)) {
          UnknownFieldSet fields = UnknownFieldSet.parseFrom(record);
          if (!fields.getField(7).getFixed64List().isEmpty()
              || !fields.getField(8).getFixed64List().isEmpty()) {
            return Signal.TRACES;
          }
          return fields.getField(1).getLengthDelimitedList().isEmpty()
              ? Signal.LOGS
              : Signal.METRICS;
        }
      }
    }
    return Signal.LOGS;
  }

  private static List<ByteString> members(ByteString message, int field)
      throws InvalidProtocolBufferException {
    return UnknownFieldSet.parseFrom(message).getField(field).getLengthDelimitedList();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
