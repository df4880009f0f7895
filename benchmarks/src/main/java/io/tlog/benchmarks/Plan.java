package io.tlog.benchmarks;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What the command line asks for. It is read whole first, so a mistake costs no waiting.
 *
 * @param against another checkout, already built, that takes the place of the services' peers
 */
record Plan(
    List<Part> parts,
    List<ServicePath> paths,
    List<CallRow> rows,
    int turns,
    Optional<Path> against) {
  enum Part {
    SERVICES,
    CALLS,
    FILES,
    HOLD,
    QUERIES,
    COLLECTOR,
    COMPRESSION,
    STARTUP,
    BOOT,
    LARGE_FILES;

    String word() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** Throws IllegalArgumentException, with what there is to choose from, on a mistake. */
  static Plan parse(String... arguments) {
    Set<Part> parts = new LinkedHashSet<>();
    Set<CallRow> rows = new LinkedHashSet<>();
    Set<ServicePath> paths = new LinkedHashSet<>();
    Part last = null;
    Optional<Path> against = Optional.empty();
    int turns = 0;
    for (Iterator<String> words = List.of(arguments).iterator(); words.hasNext(); ) {
      String word = words.next();
      Optional<Part> part =
          Stream.of(Part.values()).filter(one -> one.word().equals(word)).findAny();
      if (part.isPresent()) {
        parts.add(part.get());
        last = part.get();
      } else if (word.equals("--turns")) {
        String count = words.hasNext() ? words.next() : "";
        if (!count.matches("[1-9]\\d{0,2}")) {
          throw mistake("--turns takes a number from 1 to 999");
        }
        turns = Integer.parseInt(count);
      } else if (word.equals("--against")) {
        against = Optional.of(Path.of(words.hasNext() ? words.next() : "").toAbsolutePath());
        if (!Files.isDirectory(against.get().resolve("slf4j/target/classes"))) {
          throw mistake("--against takes a checkout that has been built");
        }
      } else if (last == Part.SERVICES) {
        paths.add(
            Stream.of(ServicePath.values())
                .filter(path -> path.word().equals(word))
                .findAny()
                .orElseThrow(() -> mistake("there is no row " + word)));
      } else if (!parts.contains(Part.CALLS)) {
        throw mistake("there is no part " + word);
      } else {
        rows.add(CallRow.named(word).orElseThrow(() -> mistake("there is no row " + word)));
      }
    }
    return new Plan(
        List.copyOf(
            parts.isEmpty()
                ? EnumSet.complementOf(EnumSet.of(Part.BOOT, Part.LARGE_FILES))
                : parts),
        List.copyOf(paths.isEmpty() ? EnumSet.allOf(ServicePath.class) : paths),
        rows.isEmpty() ? CallRow.ALL : List.copyOf(rows),
        turns > 0 ? turns : parts.contains(Part.BOOT) ? BootTable.TURNS : CallsTable.TURNS,
        against);
  }

  private static IllegalArgumentException mistake(String what) {
    return new IllegalArgumentException(
        String.join(
            "\n",
            what,
            "Usage: benchmarks/run [PART...], or benchmarks/run stress",
            "Parts: " + String.join(", ", Stream.of(Part.values()).map(Part::word).toList()),
            "--turns N sets how many JVMs each side has in services, calls and boot.",
            "--against DIR compares services with another checkout, in place of the peers.",
            "After services may come these rows: "
                + String.join(
                    ", ", Stream.of(ServicePath.values()).map(ServicePath::word).toList()),
            "After calls may come these rows:",
            CallRow.listing()));
  }
}
