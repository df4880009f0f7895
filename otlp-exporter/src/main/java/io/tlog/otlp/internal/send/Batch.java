package io.tlog.otlp.internal.send;

import io.tlog.internal.wire.Bytes;
import io.tlog.otlp.internal.journal.Acks;
import io.tlog.otlp.internal.proto.Group;
import io.tlog.otlp.internal.proto.ProtoWriter;
import io.tlog.otlp.internal.proto.RequestWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Encoded records that go in one request. It is reused. */
final class Batch {
  final Acks acks = new Acks();
  final ProtoWriter request = new ProtoWriter();

  /** Its place in the order of batches. The halves of a batch keep its number. */
  long number;

  long begunAt;

  /** Whether its records have been sent before, maybe in a larger batch. */
  boolean sent;

  /** How often its connection broke, or its time ran out. */
  int breaks;

  /** How many of the counters' items its records stand for. */
  int items;

  /** The size of its request, or somewhat more. */
  int bytes;

  private final Bytes records = new Bytes(0);
  private int size;
  private boolean encoded;

  /** Records that follow each other in one group are a run. These are its group and its end. */
  private final List<Group> groups = new ArrayList<>();

  private int[] runEnds = new int[16];
  private final Set<Group> distinct = new HashSet<>();

  /** For each record, where its bytes, its marks and its items end. */
  private int[] ends = new int[16];

  private int[] ackEnds = new int[16];
  private int[] itemEnds = new int[16];

  int size() {
    return size;
  }

  /** Adds a record with a range of marks. All room is made first, so an error changes nothing. */
  @SuppressWarnings("ReferenceEquality") // Only a shortcut past the set.
  void add(
      Group group,
      byte[] record,
      int from,
      int to,
      int count,
      Acks source,
      int firstAck,
      int endOfAcks) {
    if (size == itemEnds.length) {
      ends = Arrays.copyOf(ends, size * 2);
      ackEnds = Arrays.copyOf(ackEnds, size * 2);
      itemEnds = Arrays.copyOf(itemEnds, size * 2);
    }
    records.reserve(to - from);
    acks.reserve(endOfAcks - firstAck);
    if (size == 0 || groups.get(groups.size() - 1) != group) {
      beginRun(group);
    }
    acks.take(source, firstAck, endOfAcks);
    bytes += to - from;
    records.add(record, from, to - from);
    items += count;
    ends[size] = records.size();
    ackEnds[size] = acks.size();
    itemEnds[size++] = items;
    runEnds[groups.size() - 1] = records.size();
  }

  private void beginRun(Group group) {
    if (groups.size() == runEnds.length) {
      runEnds = Arrays.copyOf(runEnds, runEnds.length * 2);
    }
    bytes += distinct.add(group) ? group.overhead : 0;
    groups.add(group);
  }

  /** Copies a range of its records to an empty batch, which takes over their marks. */
  Batch copyTo(Batch half, int from, int to) {
    half.number = number;
    half.sent = sent;
    int run = 0;
    for (int i = from; i < to; i++) {
      while (runEnds[run] < ends[i]) {
        run++;
      }

      half.add(
          groups.get(run),
          records.array(),
          i == 0 ? 0 : ends[i - 1],
          ends[i],
          itemEnds[i] - (i == 0 ? 0 : itemEnds[i - 1]),
          acks,
          i == 0 ? 0 : ackEnds[i - 1],
          ackEnds[i]);
    }
    return half;
  }

  void encode(RequestWriter writer) {
    if (!encoded) {
      writer.write(records.array(), runEnds, groups, request);
      encoded = true;
    }
  }

  /** The heap that it takes, which is more than its records do. */
  long memoryBytes() {
    return (long) records.array().length
        + request.array().length
        + 12L * ends.length
        + acks.memoryBytes();
  }

  void clear() {
    acks.forget();
    groups.clear();
    distinct.clear();
    records.setSize(0);
    request.setSize(0);
    size = bytes = items = breaks = 0;
    sent = false;
    encoded = false;
  }
}
