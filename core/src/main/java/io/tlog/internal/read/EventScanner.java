package io.tlog.internal.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.tlog.DamagedInputException;
import io.tlog.Dialect;
import io.tlog.internal.ez.EzDecoder;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Limits;
import io.tlog.internal.wire.Validator;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Finds the events in a plain or {@code .ez} stream, and resumes after damage. Events stay in the
 * scanner's buffer, so each is valid until the next call.
 */
public final class EventScanner implements Closeable {
  private static final int CHUNK = 1 << 16;

  private final InputStream in;
  private final String name;
  private final Validator validator = new Validator();
  private final EventView view = new EventView();
  private final DialectConverter converter;
  private final TraceIdResolver traceIds = new TraceIdResolver();
  private final Queue<DamagedInputException> damage = new ArrayDeque<>();

  private byte[] buffer = new byte[CHUNK];
  private int at;
  private int end;
  private long discarded;
  private @Nullable EzDecoder decoder;
  private boolean sniffed;
  private boolean growing;
  private boolean searching;
  private boolean reportedCut;
  private boolean looksOlder;

  /** No more bytes will follow those in the buffer: a stream ended there. */
  private boolean boundary;

  public EventScanner(InputStream in, String name, Dialect dialect) {
    this.in = in;
    this.name = name;
    converter = new DialectConverter(dialect);
  }

  /** While growing, half an event at the end is waited for instead of reported. */
  public void setGrowing(boolean growing) {
    this.growing = growing;
  }

  /** The count of decoded bytes up to the end of the last event. */
  public long position() {
    return discarded + at;
  }

  /** Whether the events so far suggest a Go release older than the dialect. */
  public boolean looksOlder() {
    return looksOlder;
  }

  /**
   * Returns the next event, or null if there is none.
   *
   * @throws DamagedInputException once for each damaged stretch; the next call goes on after it
   */
  public @Nullable EventView next() throws IOException {
    if (!sniffed && !sniff()) {
      return null;
    }
    while (true) {
      if (searching) {
        while (at + 2 < end && !Validator.looksLikeEvent(buffer, at, end)) {
          at++;
        }
      }
      int result =
          searching && at + 2 >= end ? Validator.INCOMPLETE : validator.event(buffer, at, end);
      if (result >= 0) {
        return accept(result);
      }
      if (result != Validator.INCOMPLETE) {
        skip(cause(result));
      } else if (boundary && at < end) {
        skip("an event is cut short");
      } else if (boundary) {
        boundary = false;
        searching = false;
        if (!damage.isEmpty()) {
          throw damage.remove();
        }
      } else if (!fill()) {
        if (growing || at == end) {
          return atEnd();
        }
        boundary = true;
        reportedCut = true;
      }
    }
  }

  private @Nullable EventView atEnd() throws DamagedInputException {
    if (!growing && !reportedCut && decoder != null && decoder.isCut()) {
      reportedCut = true;
      throw new DamagedInputException(name, decoder.offset(), "a compressed element is cut short");
    }
    return null;
  }

  private EventView accept(int eventEnd) {
    searching = false;
    int start = at;
    at = eventEnd;
    looksOlder |= validator.sawShortFloat() && converter.isCurrent();
    if (validator.sawShortFloat() || !converter.isCurrent()) {
      view.parse(converter.convert(buffer, start));
    } else {
      view.parse(buffer, start);
    }
    traceIds.resolve(view);
    return view;
  }

  private void skip(String cause) throws DamagedInputException {
    long offset = position();
    at++;
    if (!searching) {
      searching = true;
      throw new DamagedInputException(
          name,
          offset,
          decoder == null ? cause : cause + " (the offset counts decompressed bytes)");
    }
  }

  private static String cause(int result) {
    return switch (result) {
      case Validator.TOO_LARGE -> "an event is over the limit of 16 MiB";
      case Validator.TOO_DEEP -> "an event is nested deeper than the limit of 128";
      default -> "these bytes are not a whole tlog event";
    };
  }

  private boolean sniff() throws IOException {
    while (end < 8 && (end == 0 || Cbor.first(buffer, 0) != Cbor.OPEN_MAP)) {
      if (!fill()) {
        if (growing) {
          return false;
        }
        break;
      }
    }
    sniffed = true;
    if (name.endsWith(".tlz")
        || new String(buffer, 0, Math.min(end, 12), ISO_8859_1)
            .matches("(?s)[^\u00BF]{1,4}tlz.*")) {
      throw new IOException(
          name
              + ": this is the .tlz compression of Go tlog v0.21, which is not supported; unpack it with that release");
    }
    if (end > 0
        && (Cbor.first(buffer, 0) == 0x80 || name.endsWith(".ez"))
        && Cbor.first(buffer, 0) != Cbor.OPEN_MAP) {
      decoder = new EzDecoder(in, name, buffer, end);
      end = 0;
    }
    return true;
  }

  private boolean fill() throws IOException {
    System.arraycopy(buffer, at, buffer, 0, end - at);
    discarded += at;
    end -= at;
    at = 0;
    if (end > buffer.length / 2 && buffer.length <= Limits.READ_EVENT_BYTES) {
      buffer = Arrays.copyOf(buffer, Math.min(buffer.length * 4, Limits.READ_EVENT_BYTES + CHUNK));
    }
    int before = end;
    // A large event is checked from its start after each fill, so each fill takes all there is.
    while (readOnce() && !boundary && end > CHUNK && end < buffer.length && in.available() > 0) {}
    return end > before || boundary;
  }

  private boolean readOnce() throws IOException {
    int read;
    try {
      read =
          decoder == null
              ? in.read(buffer, end, buffer.length - end)
              : decoder.read(buffer, end, buffer.length - end);
    } catch (DamagedInputException e) {
      damage.add(e);
      searching |= end > 0; // One report covers the event that the damage cut.
      read = EzDecoder.NEW_STREAM;
    }
    boundary = read == EzDecoder.NEW_STREAM;
    end += Math.max(0, read);
    return read > 0;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
