package io.tlog.otlp.internal.config;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.support.Notices;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Something that is read from files, and read again when they change, as a token or a certificate
 * does. It compares their content, so it also sees a symbolic link being swapped. Files that are
 * broken or half written leave the last good value in force.
 */
public final class WatchedFiles<T> {
  private static final long LOOK_AGAIN_NANOS = 500_000_000;

  private final List<Path> files;
  private final Supplier<T> parser;
  private long lookedAt = System.nanoTime() - LOOK_AGAIN_NANOS;
  private List<ByteBuffer> content = List.of();
  private @Nullable T value;
  private String problem = "";

  /** The parser throws IllegalArgumentException if the files cannot be used. */
  WatchedFiles(Supplier<T> parser, Path... files) {
    this.files = List.of(files);
    this.parser = parser;
  }

  /** Returns the same object until the files change, or null if they have never been usable. */
  public synchronized @Nullable T get() {
    String before = problem;
    refresh();
    if (!problem.isEmpty() && !problem.equals(before)) {
      Notices.warn(
          problem,
          "otlp: "
              + problem
              + (value == null
                  ? "; it is read again when it changes"
                  : "; what it held before stays in use"));
    }
    return value;
  }

  /** Throws IllegalArgumentException if the files have never been usable. */
  public synchronized T require() {
    if (value != null) {
      return requireNonNull(get());
    }
    refresh();
    if (value == null) {
      throw new IllegalArgumentException(problem);
    }
    return value;
  }

  private void refresh() {
    if (System.nanoTime() - lookedAt < LOOK_AGAIN_NANOS) {
      return;
    }
    lookedAt = System.nanoTime();
    List<ByteBuffer> now = files.stream().map(WatchedFiles::read).toList();
    if (!now.equals(content)) {
      try {
        value = parser.get();
        problem = "";
      } catch (IllegalArgumentException e) {
        problem = String.valueOf(e.getMessage());
      }
      content = now;
    }
  }

  private static ByteBuffer read(Path file) {
    try {
      return ByteBuffer.wrap(Files.readAllBytes(file));
    } catch (IOException e) {
      return ByteBuffer.allocate(0); // The parser meets the same error, and reports it.
    }
  }
}
