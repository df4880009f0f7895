package io.tlog;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** All that a reader gets out of some bytes. */
record Salvage(List<Event> events, List<String> damage) {
  static Salvage of(byte[] bytes) throws IOException {
    Salvage found = new Salvage(new ArrayList<>(), new ArrayList<>());
    try (EventReader reader =
        EventReader.of(new ByteArrayInputStream(bytes), "input", Dialect.CURRENT)) {
      while (true) {
        try {
          Event event = reader.next();
          if (event == null) {
            return found;
          }
          found.events.add(event);
        } catch (DamagedInputException e) {
          found.damage.add(e.getMessage());
        }
      }
    }
  }
}
