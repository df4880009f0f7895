package io.tlog.internal.pattern;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.text.Snippet;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Levels;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** One piece of a line. It may keep state, and so serves one thread at a time. */
@FunctionalInterface
interface Part {
  void write(EventView log, Bytes out);

  static Part of(String text) {
    return of(text.getBytes(UTF_8));
  }

  static Part of(byte[] bytes) {
    if (bytes.length > Snippet.MOST_BYTES) {
      return (log, out) -> out.add(bytes);
    }
    Bytes source = new Bytes(Snippet.MOST_BYTES);
    source.add(bytes);
    Snippet snippet = new Snippet();
    snippet.take(source, 0);
    return (log, out) -> snippet.appendTo(out);
  }

  static Part inTurn(List<Part> parts) {
    Part[] all = parts.toArray(new Part[0]);
    return all.length == 1
        ? all[0]
        : (log, out) -> {
          for (Part part : all) {
            part.write(log, out);
          }
        };
  }

  /**
   * Picks a part by the log's level. There is one for each of trace, debug, info, warn and error.
   */
  static Part byLevel(Function<String, String> text, String... fromTrace) {
    Part[] parts = Stream.of(fromTrace).map(text).map(Part::of).toArray(Part[]::new);
    return (log, out) ->
        parts[Math.min(log.level() - Levels.LOWEST, parts.length - 1)].write(log, out);
  }
}
