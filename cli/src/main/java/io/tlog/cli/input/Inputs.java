package io.tlog.cli.input;

import static java.util.Objects.requireNonNullElse;

import io.tlog.DamagedInputException;
import io.tlog.Dialect;
import io.tlog.cli.input.json.TextSource;
import io.tlog.cli.input.text.TextPlace;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import java.io.BufferedOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The files named on the command line. Damage is reported as it is met, and reading goes on. */
public final class Inputs {
  private static final Path STDIN = Path.of("-");
  private final List<Path> paths;
  private final Dialect dialect;
  private final Set<String> told = new HashSet<>();
  private final FolderFiles folders = new FolderFiles();

  /** The files whose failure is only a notice. */
  private final Set<Path> failedOptional = new HashSet<>();

  /** The files of each folder that has only optional ones. One of them has to be a log. */
  private final List<List<Path>> allOptional = new ArrayList<>();

  private boolean whole = true;

  /** Set for a second reading, whose damage the first has reported. */
  private boolean rereading;

  public Inputs(List<Path> paths, Dialect dialect) {
    this.paths = paths.stream().distinct().toList();
    this.dialect = dialect;
  }

  public boolean wereWhole() {
    return whole && allOptional.stream().noneMatch(failedOptional::containsAll);
  }

  /** Whether all can be read again, and none can keep a reader waiting. */
  public boolean areFiles() {
    return !hasStdin()
        && paths.stream().allMatch(path -> Files.isRegularFile(path) || Files.isDirectory(path));
  }

  public boolean hasStdin() {
    return paths.contains(STDIN);
  }

  public void refuseAsOutput(Path output) throws IOException {
    folders.leaveOut(output);
    for (Path path : paths) {
      Path input = path.equals(STDIN) ? Path.of("/dev/stdin") : path;
      Path folder = output.toAbsolutePath().getParent();
      boolean same =
          Files.isDirectory(input)
              ? folder != null
                  && Files.exists(folder)
                  && Files.isSameFile(input, folder)
                  && FolderFiles.holdsEvents(output)
              : Files.isRegularFile(output)
                  && Files.exists(input)
                  && Files.isSameFile(input, output);
      if (same) {
        throw new IllegalArgumentException("the output is also an input: " + path);
      }
    }
  }

  public void requireAll() throws IOException {
    for (Path path : paths) {
      if (!path.equals(STDIN) && !Files.exists(path)) {
        throw new IOException(path + " (No such file or directory)");
      }
    }
  }

  public EventSource merged() throws IOException {
    List<EventSource> sources = new ArrayList<>();
    Set<Path> rotated = new HashSet<>();
    for (Path path : paths) {
      List<Path> files = Files.isDirectory(path) ? filesIn(path) : List.of(path);
      if (files.isEmpty()) {
        throw new IOException(
            path + " has no file that ends in .tlog, .json, .jsonl, .log, .ez or .gz");
      }
      if (files.stream().allMatch(this::isOptional)) {
        allOptional.add(files);
      }
      for (Path file : files) {
        try {
          if (!RotatedNames.isRotated(file)) {
            sources.add(open(file, false));
          } else if (rotated.add(RotatedNames.plain(file))) {
            sources.add(openRotated(file));
          }
        } catch (IOException e) {
          if (!isOptional(file)) {
            throw e;
          }
          damaged(file, e);
        }
      }
    }
    return sources.size() == 1 ? sources.get(0) : new Merge(sources);
  }

  /** What is shown each event of a first reading. */
  public interface FirstReading {
    void see(EventView event) throws IOException;
  }

  /**
   * Reads everything, and returns it again. What comes from a pipe is kept in a temporary file for
   * that.
   */
  public EventSource readTwice(FirstReading first) throws IOException {
    Path copy = areFiles() ? null : Files.createTempFile("tlog", ".tlog");
    if (copy != null) {
      copy.toFile().deleteOnExit();
    }
    try (EventSource events = merged();
        OutputStream out =
            copy == null
                ? OutputStream.nullOutputStream()
                : new BufferedOutputStream(Files.newOutputStream(copy))) {
      for (EventView event = events.next(); event != null; event = events.next()) {
        first.see(event);
        out.write(event.bytes(), event.offset(), event.length());
      }
    }
    rereading = true;
    return copy == null ? merged() : open(copy, false);
  }

  /** Its writer may have compressed it since it was listed. */
  private EventSource openRotated(Path file) throws IOException {
    try {
      return open(file, false);
    } catch (IOException e) {
      if (Files.exists(file) || !Files.exists(RotatedNames.gzipped(file))) {
        throw e;
      }
      return open(RotatedNames.gzipped(file), false);
    }
  }

  /**
   * Reads what the progress has not seen, and then what is added.
   *
   * @param withRotated whether files that were rotated away earlier count too
   */
  public EventSource follow(Progress progress, boolean withRotated) throws IOException {
    return follow(progress, withRotated, event -> {});
  }

  /** The same, and shows each event that the progress has already seen to {@code skipped}. */
  public EventSource follow(Progress progress, boolean withRotated, Consumer<EventView> skipped)
      throws IOException {
    if (paths.equals(List.of(STDIN))) {
      return merged();
    }
    for (Path path : paths) {
      if (path.equals(STDIN)) {
        throw new IllegalArgumentException("standard input cannot be followed beside files");
      }
      if (!Files.exists(path)) {
        Notices.tell(path + " is not there yet");
      }
    }
    return new Follower(this, paths, progress, withRotated, skipped);
  }

  List<Path> filesIn(Path folder) throws IOException {
    return folders.in(folder);
  }

  /**
   * Opens a file so that its writer can still rename or delete it, which on Windows a {@link
   * FileInputStream} prevents. Pipes and devices need one all the same, because NIO's stream seeks
   * to find out how much is available. A channel, unlike the streams of some file systems, reads on
   * when its file grows.
   */
  static InputStream openFile(Path file) throws IOException {
    try {
      return Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()
              || !file.getFileSystem().equals(FileSystems.getDefault())
          ? Channels.newInputStream(Files.newByteChannel(file))
          : new FileInputStream(file.toFile());
    } catch (FileSystemException e) {
      throw new IOException(file + " (" + reason(e) + ")", e);
    }
  }

  /** NIO leaves the most common reasons to the exception's type. */
  private static String reason(FileSystemException e) {
    if (e instanceof NoSuchFileException) {
      return "No such file or directory";
    }
    return e instanceof AccessDeniedException
        ? "Permission denied"
        : requireNonNullElse(e.getReason(), "It cannot be opened");
  }

  EventSource open(Path file, boolean growing) throws IOException {
    String name = file.equals(STDIN) ? "standard input" : file.toString();
    InputStream in = file.equals(STDIN) ? System.in : openFile(file);
    EventSource source;
    try {
      FollowedFile.Status status =
          !file.equals(STDIN) && Files.isRegularFile(file) ? FollowedFile.Status.of(file) : null;
      Instant changed = status == null ? Instant.now() : Instant.ofEpochMilli(status.modified());
      TextSource text = new TextSource(name, growing, status == null, changed, 0);
      source = new Sniffer(text, dialect, damage -> damaged(file, damage), this::tellOnce).open(in);
    } catch (IOException e) {
      in.close();
      throw e;
    }
    return new EventSource() {
      @Override
      public @Nullable EventView next() throws IOException {
        while (true) {
          try {
            return source.next();
          } catch (DamagedInputException e) {
            damaged(file, e);
          } catch (IOException e) {
            if (!isOptional(file)) {
              throw e;
            }
            damaged(file, e);
            return null;
          }
        }
      }

      @Override
      public byte @Nullable [] firstAsWritten() {
        return source.firstAsWritten();
      }

      @Override
      public @Nullable TextPlace place() {
        return source.place();
      }

      @Override
      public void close() throws IOException {
        source.close();
      }
    };
  }

  private boolean isOptional(Path file) {
    return FolderFiles.isOptional(file)
        && !paths.contains(file)
        && paths.contains(requireNonNullElse(file.getParent(), Path.of("")));
  }

  void damaged(Path file, IOException damage) {
    if (isOptional(file)) {
      failedOptional.add(file);
    } else {
      whole = false;
    }
    if (!rereading) {
      Notices.tell(String.valueOf(damage.getMessage()));
    }
  }

  private void tellOnce(String subject, String notice) {
    if (told.add(subject)) {
      Notices.tell(notice);
    }
  }
}
