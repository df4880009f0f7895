package io.tlog.internal.sink;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.support.Notices;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file's rotated predecessors: {@code app.20260131T235959Z-000.tlog} for {@code app.tlog}. The
 * time is the rotation's, in UTC so that names sort in order across a change of the clocks. Each
 * may be there as it was written, with {@code .gz} added, or for a moment both; it counts once.
 *
 * <p>With an {@link ArchivePattern}, new files get its names. The limits then cover both kinds, so
 * that the files of an earlier configuration still expire.
 *
 * <p>A process that finds an {@code .ez} file taken writes {@code app.pid7.tlog.ez} instead. The
 * limits cover those files too: their rotated ones, and each itself once its process has gone.
 */
final class Archive {
  private static final String STAMP = "\\.(\\d{8}T\\d{6}Z)-(\\d{3,9})";

  private static final String TEMPORARY = "\\.gz\\.[0-9a-f]{1,16}\\.tmp";

  private final Path file;
  private final FileOptions options;
  private final String stem;
  private final String ending;
  private final @Nullable ArchivePattern pattern;

  /** The stem of the file that was asked for, which has no process id. */
  private final String family;

  /** The path is the one without {@code .gz}, whether or not that still exists. */
  record Rotated(Path path, String time, int number) {
    static Rotated at(Path path, Instant time, int number) {
      return new Rotated(path, timeFormat().format(time), number);
    }

    Path gzipped() {
      return path.resolveSibling(path.getFileName() + ".gz");
    }

    /** Returns a name that no other process uses, and that no reader takes for events. */
    Path newTemporary() {
      return path.resolveSibling(
          path.getFileName()
              + ".gz."
              + Long.toHexString(ThreadLocalRandom.current().nextLong())
              + ".tmp");
    }

    /**
     * A listing can miss both names of a file that is being compressed, so a new name is checked
     * with this.
     */
    private boolean exists() {
      return Files.exists(path) || Files.exists(gzipped());
    }

    boolean isBefore(long epochNanos) {
      return time.compareTo(timeFormat().format(Instant.ofEpochSecond(0, epochNanos))) < 0;
    }

    private long size() {
      long packed = gzipped().toFile().length();
      return packed > 0 ? packed : path.toFile().length();
    }
  }

  Archive(Path file, FileOptions options) {
    this(file, options, null);
  }

  private Archive(Path file, FileOptions options, @Nullable String family) {
    this.file = file;
    this.options = options;
    String name = String.valueOf(file.getFileName());
    int dot = name.lastIndexOf('.', name.length() - (options.compressed() ? 4 : 1));
    stem = dot <= 0 ? name : name.substring(0, dot);
    ending = name.substring(stem.length());
    this.family = family != null ? family : stem;
    pattern = options.archive();
  }

  Path ownFile() {
    return sibling("pid" + ProcessHandle.current().pid());
  }

  Archive ofOwnFile() {
    return new Archive(ownFile(), options, family);
  }

  /** Takes the file's lock if it is free. */
  static boolean isTakenByAnotherProcess(FileChannel file) {
    try {
      // A byte far past the end, because on Windows a lock also keeps readers out.
      return file.tryLock(Long.MAX_VALUE - 1, 1, false) == null;
    } catch (IOException | OverlappingFileLockException e) {
      return false; // This process has it, or the file system has no locks.
    }
  }

  private Path sibling(String mark) {
    return file.resolveSibling(stem + "." + mark + ending);
  }

  /** Moves the file in. Its first line is from the first time. */
  void add(long begunNanos, long epochNanos) throws IOException {
    // A file with a process's id keeps it in its rotated names.
    Path next =
        pattern != null && family.equals(stem)
            ? nextOfPattern(pattern, begunNanos)
            : nextStamped(epochNanos);
    requireNonNull(next.getParent()).toFile().mkdirs(); // If this fails, the move says why.
    Files.move(file, next);
  }

  private Path nextOfPattern(ArchivePattern names, long begunNanos) throws IOException {
    int number =
        ofPattern(names)
            .filter(earlier -> earlier.path.equals(names.name(begunNanos, earlier.number)))
            .mapToInt(earlier -> earlier.number + 1)
            .max()
            .orElse(names.period().isZero() ? 1 : 0);
    while (new Rotated(names.name(begunNanos, number), "", number).exists()) {
      number++;
    }
    return names.name(begunNanos, number);
  }

  private Stream<Rotated> ofPattern(@Nullable ArchivePattern names) throws IOException {
    return names == null
        ? Stream.empty()
        : names.candidates().stream()
            .filter(path -> !Files.isDirectory(path))
            .map(path -> Path.of(path.toString().replaceFirst("\\.gz$", "")))
            .distinct()
            .filter(path -> !path.equals(file))
            .flatMap(path -> Stream.ofNullable(names.read(path)));
  }

  /** Returns a name that is new and sorts last. */
  private Path nextStamped(long epochNanos) throws IOException {
    String time = timeFormat().format(Instant.ofEpochSecond(0, epochNanos));
    List<Rotated> earlier = sorted(rotated(Pattern.quote(stem)));
    int number = 0;
    if (!earlier.isEmpty() && earlier.get(0).time.compareTo(time) >= 0) {
      time = earlier.get(0).time;
      number = earlier.get(0).number + 1;
    }
    Rotated next = named(time, number);
    while (next.exists()) {
      next = named(time, next.number + 1);
    }
    return next.path;
  }

  private Rotated named(String time, int number) {
    return new Rotated(sibling(String.format(Locale.ROOT, "%s-%03d", time, number)), time, number);
  }

  /** Deletes the oldest files until the limits hold. */
  void prune(long epochNanos, long currentBytes) {
    if (options.keepCount() == Integer.MAX_VALUE
        && options.keepBytes() == Long.MAX_VALUE
        && options.keepNanos() == Long.MAX_VALUE) {
      return;
    }
    String oldest =
        timeFormat().format(Instant.ofEpochSecond(0, epochNanos).minusNanos(options.keepNanos()));
    try {
      int count = 0;
      long bytes = currentBytes;
      for (Rotated rotated : options.compressed() ? ofAllProcesses() : newestFirst()) {
        bytes += rotated.size();
        if (++count > options.keepCount()
            || bytes > options.keepBytes()
            || rotated.time.compareTo(oldest) < 0) {
          Files.deleteIfExists(rotated.path);
          Files.deleteIfExists(rotated.gzipped());
          if (pattern != null) {
            pattern.removeEmptyFolders(rotated.path);
          }
        }
      }
    } catch (IOException e) {
      Notices.warn(
          file + " keep", "cannot delete old files of " + file + ": " + Notices.describe(e));
    }
  }

  private static DateTimeFormatter timeFormat() {
    return DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'", Locale.ROOT)
        .withZone(ZoneOffset.UTC);
  }

  List<Rotated> newestFirst() throws IOException {
    return sorted(Stream.concat(rotated(Pattern.quote(stem)), ofPattern(pattern)));
  }

  private Stream<Rotated> rotated(String stems) throws IOException {
    return list(stems + STAMP, "(?:\\.gz)?").stream()
        .map(
            name ->
                new Rotated(
                    file.resolveSibling(name.group(1)),
                    name.group(2),
                    Integer.parseInt(name.group(3))));
  }

  private static List<Rotated> sorted(Stream<Rotated> files) {
    return files
        .distinct()
        .sorted(Comparator.comparing(Rotated::time).thenComparingInt(Rotated::number).reversed())
        .toList();
  }

  private List<Rotated> ofAllProcesses() throws IOException {
    Stream<Rotated> left =
        list(Pattern.quote(family) + "(?:\\.pid\\d+)+", "").stream()
            .map(name -> file.resolveSibling(name.group()))
            .filter(Archive::isAbandoned)
            .map(
                path ->
                    Rotated.at(
                        path,
                        Instant.ofEpochMilli(path.toFile().lastModified()),
                        Integer.MAX_VALUE));
    return sorted(
        Stream.of(rotated(Pattern.quote(family) + "(?:\\.pid\\d+)*"), left, ofPattern(pattern))
            .flatMap(some -> some));
  }

  /** A file with this process's id is not opened, because closing it would give up our own lock. */
  private static boolean isAbandoned(Path path) {
    if (String.valueOf(path.getFileName()).contains(".pid" + ProcessHandle.current().pid() + ".")) {
      return false;
    }
    try (FileChannel channel = FileChannel.open(path, StandardOpenOption.WRITE)) {
      return !isTakenByAnotherProcess(channel);
    } catch (IOException e) {
      return false;
    }
  }

  List<Path> temporaries() throws IOException {
    List<Path> found = new ArrayList<>();
    list(Pattern.quote(stem) + STAMP, TEMPORARY)
        .forEach(name -> found.add(file.resolveSibling(name.group())));
    if (pattern != null) {
      for (Path path : pattern.candidates()) {
        Path plain = Path.of(path.toString().replaceFirst(TEMPORARY + "$", ""));
        if (!plain.equals(path) && pattern.read(plain) != null) {
          found.add(path);
        }
      }
    }
    return found;
  }

  private List<Matcher> list(String start, String suffix) throws IOException {
    Pattern ours = Pattern.compile("(" + start + Pattern.quote(ending) + ")" + suffix);
    List<Matcher> found = new ArrayList<>();
    try (DirectoryStream<Path> folder = Files.newDirectoryStream(file.resolveSibling("."))) {
      for (Path path : folder) {
        Matcher name = ours.matcher(String.valueOf(path.getFileName()));
        if (name.matches()) {
          found.add(name);
        }
      }
    } catch (DirectoryIteratorException e) {
      throw new IOException(e);
    }
    return found;
  }
}
