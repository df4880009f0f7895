package io.tlog.cli.input;

import java.nio.file.Path;
import java.util.regex.Pattern;

/**
 * A file that tlog has rotated is the same file before and after {@code compress=gz} renames it.
 */
final class RotatedNames {
  /** Our own mark, or the day and count that Spring Boot puts in a name. */
  private static final Pattern STAMP =
      Pattern.compile("\\.\\d{8}T\\d{6}Z-\\d+|\\.\\d{4}-\\d\\d-\\d\\d\\.\\d+(?=\\.|$)");

  private RotatedNames() {}

  static boolean isRotated(Path file) {
    return STAMP.matcher(String.valueOf(file.getFileName())).find();
  }

  /** Returns the name a file had before tlog compressed it; any other file keeps its own. */
  static Path plain(Path file) {
    String name = String.valueOf(file.getFileName());
    return isRotated(file) && name.endsWith(".gz")
        ? file.resolveSibling(name.substring(0, name.length() - 3))
        : file;
  }

  static Path gzipped(Path file) {
    return file.resolveSibling(file.getFileName() + ".gz");
  }

  /** Returns the name without any date, count or ending that Logback or Log4j may have added. */
  static Path withoutStamps(Path file) {
    return file.resolveSibling(
        String.valueOf(file.getFileName())
            .replaceAll(
                STAMP + "|[._-]\\d{4}-?\\d\\d-?\\d\\d(?:[._T-]\\d+){0,4}|\\.\\d+(?=\\.|$)|\\.gz$",
                ""));
  }

  /** Returns the name that the file had before our rotation or logrotate moved it. */
  static Path original(Path file) {
    return file.resolveSibling(
        String.valueOf(plain(file).getFileName()).replaceFirst(STAMP + "|[.-]\\d+(\\.gz)?$", ""));
  }
}
