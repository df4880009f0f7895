package io.tlog.cli.input;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Chooses a folder's files, which are the only ones chosen by name. Any program may write a {@code
 * .log}, so one of those is optional: it is read if it can be, and fails nothing if it cannot.
 */
final class FolderFiles {
  private static final String ROTATED = "(\\.\\d{4}-\\d\\d-\\d\\d)?([.-]\\d+)?";
  private static final Pattern EVENTS =
      Pattern.compile("(?i)[^.].*\\.(tlog|jsonl?|ndjson|ez|gz)" + ROTATED);

  /** The kubelet adds a day and a time to a rotated file's name. */
  private static final Pattern OPTIONAL =
      Pattern.compile("(?i)[^.].*\\.(log|logfmt)(\\.\\d{8}-\\d{6}|" + ROTATED + ")");

  /** The command's own output, which would otherwise be read again for ever. */
  private final List<Path> outputs =
      new ArrayList<>(List.of(Path.of("/dev/stdout"), Path.of("/dev/stderr")));

  static boolean holdsEvents(Path file) {
    return EVENTS.matcher(String.valueOf(file.getFileName())).matches();
  }

  static boolean isOptional(Path file) {
    return OPTIONAL.matcher(String.valueOf(file.getFileName())).matches();
  }

  void leaveOut(Path output) {
    outputs.add(output);
  }

  List<Path> in(Path folder) throws IOException {
    return list(folder, file -> holdsEvents(file) || (isOptional(file) && !isOutput(file)));
  }

  private boolean isOutput(Path file) {
    for (Path output : outputs) {
      try {
        if (Files.isRegularFile(output) && Files.isSameFile(file, output)) {
          return true;
        }
      } catch (IOException e) {
        return false; // It has just been rotated, so it is not ours.
      }
    }
    return false;
  }

  static List<Path> list(Path folder, Predicate<Path> wanted) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(wanted).filter(Files::isRegularFile).sorted().toList();
    }
  }
}
