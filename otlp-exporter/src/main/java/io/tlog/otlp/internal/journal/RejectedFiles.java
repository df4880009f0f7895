package io.tlog.otlp.internal.journal;

import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import io.tlog.otel.internal.mapping.ResourceNames;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Keeps the events of batches that a backend has rejected, as {@code .tlog} files that {@code tlog
 * ship} can send later. When they outgrow their share of the spool, the oldest file goes. Only the
 * worker writes.
 */
final class RejectedFiles {
  final Path folder;
  private final int fileBytes;
  private Path current;
  private volatile long bytes;

  RejectedFiles(Path spool, int fileBytes) {
    folder = spool.resolve("rejected");
    this.fileBytes = fileBytes;
    current = newFile();
    try {
      bytes = size(files());
    } catch (IOException e) {
      Notices.warn("otlp: cannot list", folder, e);
    }
  }

  long bytes() {
    return bytes;
  }

  private Path newFile() {
    return folder.resolve(RunFolder.newName() + ".tlog");
  }

  /**
   * Returns how many events it kept, not counting finishes. All files together stay within the
   * room.
   */
  int add(List<Acks.Place> records, long room) throws IOException {
    CborWriter out = new CborWriter();
    EventView view = new EventView();
    int events = 0;
    for (Acks.Place place : records) {
      ByteBuffer buffer = place.segment().buffer();
      byte[] event = new byte[buffer.getInt(place.at())];
      buffer.get(place.at() + Segment.HEADER, event);
      view.parse(event);
      if (view.kind() == EventView.LOG && place.inTraces()) {
        view.parse(asSpanEvent(view));
      }
      writeWithResource(view, place.segment().run.resource, out);
      events += view.kind() == EventView.FINISH ? 0 : 1;
    }
    if (events == 0 || out.size() > room) {
      return 0;
    }
    Files.createDirectories(folder, OwnerOnly.folder(folder));
    List<Path> files = files();
    for (; size(files) + out.size() > room; files = files.subList(1, files.size())) {
      Files.deleteIfExists(files.get(0));
      Notices.warn(
          folder + " full",
          "otlp: "
              + files.get(0)
              + " is deleted, to keep newer rejected events within the spool's size");
    }
    if (!Files.exists(current) || Files.size(current) + out.size() > fileBytes) {
      current = Files.createFile(newFile(), OwnerOnly.file(folder));
    }
    Files.write(current, out.toArray(), StandardOpenOption.APPEND);
    bytes = size(files());
    return events;
  }

  /** An earlier attempt may have arrived, so the span must be shipped with the same events. */
  private static byte[] asSpanEvent(EventView log) {
    byte[] bytes = log.bytes();
    boolean hasFlags = log.has(Key.FLAGS);
    int from = hasFlags ? log.at(Key.FLAGS) : log.length() - 1;
    int to = hasFlags ? Cbor.skip(bytes, from) : from;
    CborWriter out = new CborWriter();
    out.add(bytes, 0, from);
    if (!hasFlags) {
      out.text(Key.FLAGS.text);
    }
    out.integer(log.flags() | EventView.WAS_SPAN_EVENT);
    out.add(bytes, to, log.length() - to);
    return out.toArray();
  }

  /** The run's resource becomes labels, or the events would be shipped without their service. */
  private static void writeWithResource(EventView event, byte[] resource, CborWriter out) {
    out.add(event.bytes(), 0, event.length() - 1);
    if (!event.has(Key.RESOURCE)) {
      Set<String> own = new HashSet<>();
      for (int i = 0; i < event.labelCount(); i++) {
        own.add(ResourceNames.attribute(Cbor.text(event.bytes(), event.label(i), "")));
      }
      FieldList defaults = new FieldList();
      defaults.addMembers(resource, 0);
      for (int i = 0; i < defaults.size(); i++) {
        String name = Cbor.text(resource, defaults.key(i), "");
        if (!own.contains(name)) {
          out.text(Key.escape(ResourceNames.label(name)))
              .tag(Tag.LABEL)
              .text(Cbor.text(resource, defaults.value(i), ""));
        }
      }
    }
    out.end();
  }

  private List<Path> files() throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> all = Files.list(folder)) {
      return all.filter(file -> file.toString().endsWith(".tlog")).sorted().toList();
    }
  }

  private static long size(List<Path> files) throws IOException {
    long size = 0;
    for (Path file : files) {
      size += Files.size(file);
    }
    return size;
  }
}
