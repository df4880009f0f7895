package io.tlog.cli.input;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.tlog.cli.otlp.OtlpEvents;
import io.tlog.cli.otlp.OtlpJson;
import io.tlog.cli.otlp.Signal;
import io.tlog.internal.access.EventInput;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.time.DateTimeException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The events in JSON: our lines, Go tlog's, or OTLP's requests. */
final class JsonEvents implements EventSource {
  private final JsonObjects objects;
  private final JsonLine line = new JsonLine();
  private final Consumer<EventView> traceIds = EventInput.traceIdResolver();
  private final EventView view = new EventView();
  private final Queue<byte[]> pending = new ArrayDeque<>();

  JsonEvents(JsonObjects objects) {
    this.objects = objects;
  }

  @Override
  public @Nullable EventView next() throws IOException {
    while (pending.isEmpty()) {
      Bytes object = objects.next();
      if (object == null) {
        return null;
      }
      try {
        convert(object);
      } catch (JsonProcessingException e) {
        throw objects.damage(
            e.getOriginalMessage().replaceAll("(?s) \\(start marker.*|, from `.*", ""));
      } catch (IllegalArgumentException | DateTimeException | ArithmeticException e) {
        throw objects.damage(String.valueOf(e.getMessage()));
      }
    }
    traceIds.accept(view.parse(pending.remove()));
    return view;
  }

  private void convert(Bytes object) throws IOException {
    Signal signal = signalOf(object);
    try (JsonParser json = parser(object)) {
      if (signal == null) {
        pending.add(line.read(json));
        return;
      }
      OtlpEvents events =
          new OtlpEvents(
              (event, offset, length) ->
                  pending.add(Arrays.copyOfRange(event, offset, offset + length)));
      events.write(OtlpJson.read(json, signal));
      if (events.rejected() > 0) {
        throw new IllegalArgumentException(events.complaint());
      }
    }
  }

  private static @Nullable Signal signalOf(Bytes object) throws IOException {
    try (JsonParser json = parser(object)) {
      for (String key = json.nextFieldName();
          key != null && !key.startsWith("_");
          key = json.nextFieldName()) {
        Signal signal = Signal.ofJsonKey(key);
        if (json.nextToken() == JsonToken.START_ARRAY && signal != null) {
          return signal;
        }
        json.skipChildren();
      }
      return null;
    }
  }

  private static JsonParser parser(Bytes object) throws IOException {
    JsonParser json = OtlpJson.JSON.createParser(object.array(), 0, object.size());
    json.nextToken();
    return json;
  }

  @Override
  public void close() throws IOException {
    objects.close();
  }
}
