package io.tlog.benchmarks;

import java.util.EnumSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What the command line asks for. It is read whole first, so a mistake costs no waiting. */
record Plan(List<Part> parts, List<CallRow> rows, int turns) {
  enum Part {
    CALLS,
    FILES,
    HOLD,
    QUERIES,
    COLLECTOR,
    COMPRESSION,
    STARTUP,
    LARGE_FILES;

    String word() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** Throws IllegalArgumentException, with what there is to choose from, on a mistake. */
  static Plan parse(String... arguments) {
    Set<Part> parts = new LinkedHashSet<>();
    Set<CallRow> rows = new LinkedHashSet<>();
    int turns = CallsTable.TURNS;
    for (Iterator<String> words = List.of(arguments).iterator(); words.hasNext(); ) {
      String word = words.next();
      Optional<Part> part =
          Stream.of(Part.values()).filter(one -> one.word().equals(word)).findAny();
      if (part.isPresent()) {
        parts.add(part.get());
      } else if (!parts.contains(Part.CALLS)) {
        throw mistake("there is no part " + word);
      } else if (word.equals("--turns")) {
        String count = words.hasNext() ? words.next() : "";
        if (!count.matches("[1-9]\\d{0,2}")) {
          throw mistake("--turns takes a number from 1 to 999");
        }
        turns = Integer.parseInt(count);
      } else {
        rows.add(CallRow.named(word).orElseThrow(() -> mistake("there is no row " + word)));
      }
    }
    return new Plan(
        List.copyOf(parts.isEmpty() ? EnumSet.complementOf(EnumSet.of(Part.LARGE_FILES)) : parts),
        rows.isEmpty() ? CallRow.ALL : List.copyOf(rows),
        turns);
  }

  private static IllegalArgumentException mistake(String what) {
    return new IllegalArgumentException(
        String.join(
            "\n",
            what,
            "Usage: benchmarks/run [PART...], or benchmarks/run stress",
            "Parts: " + String.join(", ", Stream.of(Part.values()).map(Part::word).toList()),
            "After calls may come --turns N, and any of these rows:",
            CallRow.listing()));
  }
}
