package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/** Checks the segments of a run that has ended, so that a cursor can read them without checks. */
final class Recovery {
  private Recovery() {}

  /**
   * Returns the run's segments in order, and counts the events in them that are still to be sent.
   */
  static List<Segment> segmentsOf(RunFolder folder, LongAdder pending) throws IOException {
    List<SegmentFile> files = new ArrayList<>();
    Segment.Run run = null;
    for (Path path : folder.segments()) {
      SegmentFile file = SegmentFile.open(path);
      try {
        if (file.isBlank() || file.buffer().capacity() == 0) {
          file.delete();
        } else {
          run = new Segment.Run(file.resource(), true);
          files.add(file);
        }
      } catch (SegmentFile.UnknownVersionException e) {
        throw e;
      } catch (IOException e) {
        Path aside =
            Files.move(
                path,
                path.resolveSibling(path.getFileName() + ".damaged"),
                StandardCopyOption.REPLACE_EXISTING);
        Notices.tell(
            "otlp: the spool is damaged: " + aside + " is put aside, because " + e.getMessage());
      }
    }
    files.sort(Comparator.comparingLong(SegmentFile::sequence));
    List<Segment> segments = new ArrayList<>();
    for (SegmentFile file : files) {
      segments.add(check(file, file.segment(requireNonNull(run)), pending));
    }
    return segments;
  }

  private static Segment check(SegmentFile file, Segment segment, LongAdder pending) {
    ByteBuffer buffer = segment.buffer;
    int end = segment.first;
    int damage = -1;
    for (int at = end; at + Segment.HEADER < buffer.capacity(); ) {
      int length = segment.checkedLength(at);
      if (length < 0 || (at > end && at - end < Segment.HEADER)) {
        at++;
        continue;
      }
      if (at > end) {
        damage = damage < 0 ? end : damage;
        buffer.putInt(end, at - end - Segment.HEADER).put(end + Segment.KIND, Segment.FILLER);
      }
      reopen(buffer, at, pending);
      at += Segment.HEADER + length;
      end = at;
    }
    if (damage < 0 && (end + 4 > buffer.capacity() || buffer.getInt(end) != 0 || file.isCut())) {
      damage = end;
    }
    if (damage >= 0) {
      Notices.tell(
          "otlp: the spool is damaged: "
              + file.path()
              + ": offset "
              + damage
              + "; every whole event in it is sent");
    }
    segment.kinds = -1;
    segment.limit = end;
    return segment;
  }

  private static void reopen(ByteBuffer buffer, int at, LongAdder pending) {
    int kind = buffer.get(at + Segment.KIND);
    int traces = at + Segment.STATES;
    int own = traces + 1;
    for (int state = traces; state <= own; state++) {
      buffer.put(state, buffer.get(state) == Entry.DONE ? Entry.DONE : Entry.WAITING);
    }
    if (kind != EventView.FINISH
        && buffer.get(kind == EventView.START ? traces : own) == Entry.WAITING) {
      pending.increment();
    }
  }
}
