package io.tlog;

import io.tlog.internal.read.EventScanner;
import io.tlog.internal.wire.EventView;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the events of a {@code .tlog} or {@code .tlog.ez} file, in constant memory. */
public final class EventReader implements Closeable {
  private final EventScanner scanner;

  private EventReader(InputStream in, String name, Dialect dialect) {
    scanner = new EventScanner(in, name, dialect);
  }

  /** Opens a file in the current dialect. */
  public static EventReader open(Path file) throws IOException {
    return open(file, Dialect.CURRENT);
  }

  /** Opens a file in the given dialect. */
  public static EventReader open(Path file, Dialect dialect) throws IOException {
    return new EventReader(Files.newInputStream(file), file.toString(), dialect);
  }

  /** Reads a stream, which is closed with the reader. The name stands in messages. */
  public static EventReader of(InputStream in, String name, Dialect dialect) {
    return new EventReader(in, name, dialect);
  }

  /** Returns all the events of a file that has no damage. */
  public static List<Event> readAll(Path file) throws IOException {
    try (EventReader reader = open(file)) {
      List<Event> events = new ArrayList<>();
      for (Event event = reader.next(); event != null; event = reader.next()) {
        events.add(event);
      }
      return events;
    }
  }

  /**
   * Returns the next event, or null at the end.
   *
   * @throws DamagedInputException once for each damaged stretch; the next call goes on after it
   */
  public @Nullable Event next() throws IOException {
    EventView view = scanner.next();
    return view == null ? null : new Event(view.copy());
  }

  @Override
  public void close() throws IOException {
    scanner.close();
  }
}
