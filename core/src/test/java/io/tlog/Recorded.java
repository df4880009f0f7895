package io.tlog;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A sink that keeps its events. */
final class Recorded implements Sink {
  private final List<Event> events = Collections.synchronizedList(new ArrayList<>());
  private volatile int lastLength;

  @Override
  public void write(byte[] event, int offset, int length) {
    events.add(Event.parse(event, offset, length));
    lastLength = length;
  }

  LoggerBuilder builder() {
    return Tlog.builder().sink(this);
  }

  List<Event> all() {
    return List.copyOf(events);
  }

  List<String> messages() {
    return all().stream().map(Event::message).toList();
  }

  Event last() {
    return events.get(events.size() - 1);
  }

  int lastLength() {
    return lastLength;
  }

  Event named(String message) {
    return all().stream()
        .filter(event -> event.message().equals(message))
        .findFirst()
        .orElseThrow();
  }
}
