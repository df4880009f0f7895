package io.tlog.cli.page;

import static java.util.stream.Collectors.joining;

import io.tlog.cli.keys.Lookup;
import io.tlog.cli.keys.Role;
import io.tlog.internal.wire.CborWriter;
import io.tlog.otel.internal.mapping.LevelNames;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The names that a condition may use for our keys and levels, so that the page keeps no list. */
final class KeyNames {
  /** A name that leads into {@code err} also leads to it, so the members come first. */
  private static final List<String> OURS =
      List.of(
          "_t _l _m _n _h _e service trace_id span_id err.type err.message err.printed err"
              .split(" ", -1));

  private KeyNames() {}

  static String asScript() {
    return """
        const OTHER_NAMES = new Map(%s);
        const PRINTED_NAMES = %s;
        const LEVEL_SPELLINGS = %s;
        """
        .formatted(
            otherNames(),
            Lookup.PRINTED.entrySet().stream()
                .sorted(Map.Entry.comparingByKey())
                .map(printed -> pair(printed.getKey(), printed.getValue()))
                .collect(joining(",", "[", "]")),
            LevelNames.SPELLINGS.stream().collect(joining("\",\"", "[\"", "\"]")));
  }

  private static String pair(String name, String key) {
    return "[\"" + name + "\",\"" + key + "\"]";
  }

  /** Returns a JSON array of pairs: another logger's name, and the key that it stands for. */
  private static String otherNames() {
    return Stream.concat(
            Stream.of("error", "duration"),
            Stream.of(Role.values()).flatMap(role -> role.keys.stream()))
        .distinct()
        .flatMap(
            name ->
                OURS.stream()
                    .filter(key -> leadsTo(name, key))
                    .limit(1)
                    .filter(key -> !key.equals(name))
                    .map(key -> pair(name, key)))
        .collect(joining(",", "[", "]"));
  }

  private static boolean leadsTo(String name, String key) {
    CborWriter encoded = new CborWriter();
    encoded.text(key);
    return new Lookup(name).covers(encoded.array(), 0);
  }
}
