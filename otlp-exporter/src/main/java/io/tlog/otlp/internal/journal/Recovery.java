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
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Checks the segments of a run that has ended, so that a cursor can read them without checks. */
final class Recovery {
  private Recovery() {}

  /** Returns the run's segments in order. Each counts its events that are still to be sent. */
  static List<Segment> segmentsOf(RunFolder folder, Spool spool) throws IOException {
    Map<SegmentFile, Long> sequences = new HashMap<>();
    Segment.Run run = null;
    for (Path path : folder.segments()) {
      Storage storage = Storage.open(path, spool.mapped);
      SegmentFile file = new SegmentFile(storage);
      try {
        if (storage.size == 0 || file.isBlank()) {
          storage.delete();
        } else {
          run = new Segment.Run(file.resource(), true);
          sequences.put(file, file.sequence());
        }
      } catch (SegmentFile.UnknownVersionException e) {
        throw e;
      } catch (IOException e) {
        storage.unload();
        Path aside =
            Files.move(
                path,
                path.resolveSibling(path.getFileName() + ".damaged"),
                StandardCopyOption.REPLACE_EXISTING);
        Notices.tell(
            "otlp: the spool is damaged: " + aside + " is put aside, because " + e.getMessage());
      } finally {
        storage.unload();
      }
    }
    List<Segment> segments = new ArrayList<>();
    for (SegmentFile file :
        sequences.keySet().stream().sorted(Comparator.comparing(sequences::get)).toList()) {
      segments.add(check(file, file.segment(requireNonNull(run), spool)));
      file.storage().unload();
    }
    return segments;
  }

  private static Segment check(SegmentFile file, Segment segment) throws IOException {
    ByteBuffer buffer = segment.buffer();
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
        file.storage().persist(end, Segment.HEADER);
      }
      reopen(segment, at);
      at += Segment.HEADER + length;
      end = at;
    }
    if (damage < 0 && (end + 4 > buffer.capacity() || buffer.getInt(end) != 0 || file.isCut())) {
      damage = end;
    }
    if (damage >= 0) {
      Notices.tell(
          "otlp: the spool is damaged: "
              + file.storage().path
              + ": offset "
              + damage
              + "; every whole event in it is sent");
    }
    segment.kinds = -1;
    segment.limit = end;
    return segment;
  }

  private static void reopen(Segment segment, int at) {
    ByteBuffer buffer = segment.buffer();
    int kind = buffer.get(at + Segment.KIND);
    int traces = at + Segment.STATES;
    int signal = traces + 1;
    if (buffer.get(signal) != Entry.DONE && buffer.get(signal) != Entry.WAITING) {
      segment.put(signal, Entry.WAITING);
    }
    if (kind != EventView.FINISH
        && buffer.get(kind == EventView.START ? traces : signal) != Entry.DONE) {
      segment.events++;
    }
  }
}
