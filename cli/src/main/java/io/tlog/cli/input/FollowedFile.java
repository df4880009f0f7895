package io.tlog.cli.input;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.tlog.cli.input.text.TextPlace;
import io.tlog.cli.keys.Timestamps;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One file that may grow, move or be emptied. When in doubt it is read again from its start, and
 * the progress sorts out what is new.
 */
final class FollowedFile implements EventSource {
  private static final long IDLE_MILLIS = 60_000;
  private static final int HEAD_BYTES = 64;

  record Status(Object key, long size, long modified) {
    static @Nullable Status of(Path file) {
      try {
        BasicFileAttributes read = Files.readAttributes(file, BasicFileAttributes.class);
        return new Status(
            requireNonNullElse(read.fileKey(), file),
            read.size(),
            read.lastModifiedTime().toMillis());
      } catch (IOException e) {
        return null; // It is between two names.
      }
    }
  }

  private final Inputs inputs;
  private Path path = Path.of("");

  /** The name that its identity uses: its own, or that of the link behind which it was rotated. */
  private Path knownAs = path;

  private @Nullable Status seen;
  private @Nullable Object key;
  private @Nullable EventSource source;
  private byte[] head = {};
  private boolean closesAtEnd;
  private final Place events = new Place();
  private final Place plainLines = new Place();

  /** The one that the last event moved. */
  private Place moved = events;

  /**
   * How far the reading is. Lines of text have a place of their own, counted in lines: a stack
   * trace may be read in parts, and the ship states of 0.1.0 do not count them.
   */
  private static final class Place {
    String identity = "";

    /**
     * What earlier releases knew the file by. That differs if the first event is another logger's,
     * has no time, or is a line of a text log.
     */
    List<String> formerIdentities = List.of();

    long count;
  }

  FollowedFile(Inputs inputs) {
    this.inputs = inputs;
  }

  boolean isOpen() {
    return source != null;
  }

  void lost() {
    closesAtEnd = true;
  }

  void found(Path name, Path knownAs, Status status) throws IOException {
    path = name;
    this.knownAs = knownAs;
    key = status.key;
    // An idle file gives up its handle and its buffers.
    closesAtEnd = System.currentTimeMillis() - status.modified > IDLE_MILLIS;
    if (status.equals(seen)) {
      return;
    }
    IOException failure = null;
    try (InputStream in = Inputs.openFile(name)) {
      byte[] start = in.readNBytes(HEAD_BYTES);
      boolean rewritten =
          (seen != null && status.size < seen.size)
              || start.length < head.length
              || !Arrays.equals(start, 0, head.length, head, 0, head.length);
      boolean gzip = start.length > 0 && start[0] == 0x1F;
      if (source == null || rewritten || gzip) {
        close();
        source = start.length == 0 ? null : inputs.open(name, true);
        events.count = 0;
        plainLines.count = 0;
      }
      head = start;
    } catch (IOException e) {
      failure = e;
    }
    Status after = Status.of(name);
    seen = after != null && after.key.equals(status.key) ? status : null;
    if (seen == null) {
      close(); // The name went to another file meanwhile, which also explains a failure.
    } else if (failure != null) {
      inputs.damaged(name, failure);
    }
  }

  @Override
  public @Nullable EventView next() throws IOException {
    EventView event = null;
    try {
      event = source == null ? null : source.next();
    } catch (IOException e) {
      inputs.damaged(path, e);
      close();
    }
    if (event != null) {
      advance(event);
    }
    if (event == null && closesAtEnd) {
      close();
    }
    return event;
  }

  private void advance(EventView event) {
    TextPlace text = requireNonNull(source).place();
    text = text != null ? text : TextPlace.ofStored(event);
    moved = text != null ? plainLines : events;
    if (moved.count == 0 && text != null) {
      identify(text);
    } else if (moved.count == 0) {
      identify(event, source.firstAsWritten());
    }
    moved.count += text != null ? text.lines() : 1;
  }

  private void identify(EventView event, byte @Nullable [] asWritten) {
    // Replicas start alike, and only our own times are fine enough to tell their files apart.
    Function<Path, String> under =
        name ->
            Progress.identify(
                event,
                !event.has(Key.TIME)
                    ? String.valueOf(key)
                    : asWritten != null ? absolute(name) : "");
    EventView former = asWritten == null ? event : new EventView().parse(asWritten);
    moved.identity = under.apply(lastingName());
    moved.formerIdentities =
        List.of(
            under.apply(RotatedNames.original(knownAs)),
            Progress.identify(
                former, former.has(Key.TIME) ? "" : knownAs.toAbsolutePath().toString()));
  }

  private void identify(TextPlace text) {
    moved.identity = identify(requireNonNullElse(text.firstHeader(), text.first()), lastingName());
    moved.formerIdentities = List.of(identify(text.first(), RotatedNames.original(knownAs)));
  }

  /** Logback, Log4j and the kubelet each rename a .log in their own way. */
  private Path lastingName() {
    Path bare = RotatedNames.withoutStamps(knownAs);
    return FolderFiles.isOptional(bare) ? bare : RotatedNames.original(knownAs);
  }

  private String identify(TextPlace.Mark mark, Path name) {
    EventWriter out = new EventWriter();
    out.beginLog(0);
    if (mark.time() != Timestamps.NONE) {
      out.integer(Key.TIME, mark.time());
    }
    out.key(Key.ORIGIN).text(mark.line());
    out.end();
    return Progress.identify(
        new EventView().parse(out.array()), mark.dated() ? absolute(name) : String.valueOf(key));
  }

  private static String absolute(Path file) {
    return file.toAbsolutePath().normalize().toString();
  }

  /** Whether the event that was read last is new. If so, it now counts as taken. */
  boolean take(Progress progress) {
    boolean fresh = moved.count > progress.taken(moved.identity);
    for (String former : moved.formerIdentities) {
      fresh &= moved.count > progress.taken(former);
    }
    if (fresh) {
      progress.take(moved.identity, moved.count);
    }
    return fresh;
  }

  @Override
  public void close() throws IOException {
    try (EventSource open = source) {
      source = null;
    }
  }
}
