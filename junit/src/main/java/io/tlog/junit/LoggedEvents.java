package io.tlog.junit;

import io.tlog.Event;
import io.tlog.Sink;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** A sink that keeps its events in memory, for a test to assert on. Any thread may use it. */
public final class LoggedEvents implements Sink {
  private final Queue<Event> events = new ConcurrentLinkedQueue<>();

  /** Makes an empty one, as for {@code Tlog.configure("", events)}. */
  public LoggedEvents() {}

  @Override
  public void write(byte[] event, int offset, int length) {
    events.add(Event.parse(event, offset, length));
  }

  /** Returns every event so far, oldest first. */
  public List<Event> all() {
    return List.copyOf(events);
  }

  /** Returns the events of one kind. */
  public List<Event> of(Event.Kind kind) {
    return events.stream().filter(event -> event.kind() == kind).toList();
  }

  /** Returns the messages of the logs. */
  public List<String> messages() {
    return of(Event.Kind.LOG).stream().map(Event::message).toList();
  }

  /**
   * Returns the one event with this message or name.
   *
   * @throws AssertionError if there is none, or more than one
   */
  public Event single(String message) {
    return one(
        events.stream().filter(event -> event.message().equals(message)).toList(),
        "event",
        message);
  }

  /** Returns the spans whose start and finish are both here, in the order of their starts. */
  public List<LoggedSpan> spans() {
    return LoggedSpan.join(all());
  }

  /**
   * Returns the one finished span with this name.
   *
   * @throws AssertionError if there is none, or more than one
   */
  public LoggedSpan span(String name) {
    return one(
        spans().stream().filter(span -> span.name().equals(name)).toList(), "finished span", name);
  }

  private static <T> T one(List<T> found, String kind, String name) {
    if (found.size() != 1) {
      throw new AssertionError(
          "expected one " + kind + " \"" + name + "\", but there are " + found.size());
    }
    return found.get(0);
  }
}
