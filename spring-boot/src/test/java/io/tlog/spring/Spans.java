package io.tlog.spring;

import static org.awaitility.Awaitility.await;

import io.tlog.Event;
import io.tlog.Sink;
import io.tlog.Tlog;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** The process's events, from now until this is closed. */
final class Spans implements AutoCloseable {
  private final List<Event> events = new CopyOnWriteArrayList<>();

  Spans() {
    Sink sink = (bytes, offset, length) -> events.add(Event.parse(bytes, offset, length));
    Tlog.configure("", sink);
  }

  /** Waits for the first event with this message; a finish has one if the span was renamed. */
  Event named(String message) {
    return await()
        .until(
            () -> events.stream().filter(event -> message.equals(event.message())).findFirst(),
            Optional::isPresent)
        .orElseThrow();
  }

  private Stream<Event> of(String spanId) {
    return events.stream()
        .filter(event -> spanId.equals(event.spanId()) && event.kind() != Event.Kind.LOG);
  }

  /** Returns the fields of a span's start and finish together. */
  Map<String, Object> fields(String name) {
    String id = named(name).spanId();
    await().until(() -> of(id).count() == 2);
    Map<String, Object> fields = new HashMap<>();
    of(id).forEach(event -> fields.putAll(event.fields()));
    return fields;
  }

  /** Returns the last names of the spans that the event is in, from the outermost. */
  List<String> pathOf(String message) {
    List<String> path = new ArrayList<>();
    for (String id = named(message).spanId();
        !id.isEmpty() && of(id).findAny().isPresent();
        id = of(id).findFirst().orElseThrow().parentSpanId()) {
      String span = id;
      await().until(() -> of(span).count() == 2);
      path.add(
          0,
          of(span)
              .map(Event::message)
              .filter(name -> !name.isEmpty())
              .reduce((first, last) -> last)
              .orElseThrow());
    }
    return path;
  }

  List<Event> all() {
    return List.copyOf(events);
  }

  @Override
  public void close() {
    Tlog.configure("stderr");
  }
}
