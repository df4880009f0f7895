package io.tlog.cli.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.tlog.internal.support.RecentMap;
import io.tlog.internal.wire.EventView;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How many events of each file have been taken. A file is known by a digest of its first event, so
 * it stays the same file when it is renamed, copied or compressed.
 *
 * <p>Stored, it is the line {@code tlog ship state 1}, and then a digest and a count on each line.
 */
public final class Progress {
  private static final String HEADER = "tlog ship state 1";
  private static final int MOST_FILES = 20_000;
  private final Map<String, Long> taken = new RecentMap<>(MOST_FILES);
  private boolean changed;
  private @Nullable Position latest;

  /** The counts that the last save stored in place of those in {@link #taken}. */
  private Map<String, Long> savedLower = Map.of();

  /** An event's file, and its number in that file, counted from 1. */
  public record Position(String file, long number) {}

  public static Progress load(Path file) throws IOException {
    Progress progress = new Progress();
    List<String> lines =
        Files.exists(file)
            ? Files.readString(file, ISO_8859_1)
                .replace("\0", "")
                .replaceFirst("^[^\\x00-\\x7F]+", "")
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty())
                .toList()
            : List.of();
    for (int i = 0; i < lines.size(); i++) {
      if (!lines.get(i).matches(i == 0 ? HEADER : "[0-9a-f]{32} \\d{1,18}")) {
        throw new IOException(
            file
                + ": line "
                + (i + 1)
                + " is not in a ship state format that this release reads; the file is left as it is");
      }
      if (i > 0) {
        progress.taken.put(
            lines.get(i).substring(0, 32), Long.parseLong(lines.get(i).substring(33)));
      }
    }
    return progress;
  }

  /**
   * Replaces the file in one step, so that a crash leaves the old state or the new.
   *
   * @param unsafe events that are only in memory; the next run reads on from the first in each file
   */
  public void save(Path file, List<Position> unsafe) throws IOException {
    Map<String, Long> lower = new HashMap<>();
    unsafe.forEach(event -> lower.merge(event.file, event.number - 1, Math::min));
    if (!changed && lower.equals(savedLower)) {
      return;
    }
    Path next = file.resolveSibling(file.getFileName() + ".new");
    try (FileOutputStream out = new FileOutputStream(next.toFile())) {
      out.write(
          taken.entrySet().stream()
              .map(
                  each ->
                      each.getKey()
                          + " "
                          + lower.getOrDefault(each.getKey(), each.getValue())
                          + "\n")
              .collect(joining("", HEADER + "\n", ""))
              .getBytes(US_ASCII));
      out.getFD().sync();
    }
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
    changed = false;
    savedLower = lower;
  }

  /** Returns the position of the event that was taken last, or null if none was. */
  public @Nullable Position latest() {
    return latest;
  }

  /** The second argument tells apart files whose first event may not. */
  static String identify(EventView first, String also) {
    MessageDigest digest = sha256();
    digest.update(first.bytes(), first.offset(), first.length());
    digest.update(also.getBytes(UTF_8));
    return HexFormat.of().formatHex(digest.digest(), 0, 16);
  }

  long taken(String file) {
    return taken.getOrDefault(file, 0L);
  }

  void take(String file, long count) {
    taken.put(file, count);
    latest = new Position(file, count);
    changed = true;
  }

  public static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
