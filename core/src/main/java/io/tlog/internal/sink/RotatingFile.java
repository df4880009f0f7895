package io.tlog.internal.sink;

import io.tlog.internal.ez.EzEncoder;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.wire.Bytes;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The file at a path, whichever that is after a rotation, a move or an error. Not thread-safe.
 *
 * <p>It writes through a {@link FileOutputStream}, because an interrupt would close a channel.
 */
final class RotatingFile {
  /** How long writes may follow a file that another program has moved. */
  private static final long CHECK_INTERVAL_NANOS = 100_000_000;

  private static final long RETRY_NANOS = 10_000_000_000L;

  private final FileOptions options;
  private final LongSupplier clock;
  private final @Nullable EzEncoder compressor;
  private final Bytes compressed = new Bytes(0);
  private final Runnable afterRotation;
  private Archive archive;
  private File file;
  private @Nullable FileOutputStream out;
  private @Nullable Object identity;
  private long size;
  private long rotateAtSize;
  private long periodEnd;

  /** A time in the period that the file's lines are from. */
  private long begun;

  private long checkedAt;
  private long prunedAt = System.nanoTime() - CHECK_INTERVAL_NANOS;

  /** Stays set if an Error strikes after the compressor has seen bytes that the file then lacks. */
  private boolean compressorIsAhead;

  RotatingFile(Path path, FileOptions options, LongSupplier clock, Runnable afterRotation) {
    this.afterRotation = afterRotation;
    this.options = options;
    this.clock = clock;
    file = path.toFile();
    archive = new Archive(path, options);
    compressor = options.compressed() ? new EzEncoder() : null;
    rotateAtSize = options.rotateBytes();
  }

  void openFirst() throws IOException {
    long now = clock.getAsLong();
    begun = file.length() > 0 ? Math.min(now, file.lastModified() * 1_000_000) : now;
    periodEnd = options.periodEnd(begun);
    open();
    archive.prune(now, size);
  }

  /** Whether the file might have to rotate before it takes these bytes after the buffered ones. */
  boolean isDue(int buffered, int length) {
    return size + buffered + length > rotateAtSize
        || (periodEnd != Long.MAX_VALUE && clock.getAsLong() >= periodEnd);
  }

  void rotateIfDue(int length) {
    // Another program may have emptied the file; and it is not known how well the bytes compress.
    size = file.length();
    if (!isDue(0, compressor == null ? length : 1)) {
      return;
    }
    long now = clock.getAsLong();
    periodEnd = options.periodEnd(now);
    if (size == 0) {
      begun = now;
      archive.prune(now, 0);
      return;
    }
    close();
    try {
      archive.add(begun, now);
      begun = now;
      archive.prune(now, 0);
      size = 0;
      rotateAtSize = options.rotateBytes();
      afterRotation.run();
    } catch (IOException e) {
      rotateAtSize =
          options.rotateBytes() == Long.MAX_VALUE
              ? Long.MAX_VALUE
              : size + options.rotateBytes() / 10;
      periodEnd = periodEnd == Long.MAX_VALUE ? periodEnd : now + RETRY_NANOS;
      Notices.warn(
          file + " rotation", "cannot rotate " + file + ", so it grows: " + Notices.describe(e));
    }
  }

  void append(byte[] bytes, int offset, int length) throws IOException {
    try {
      FileOutputStream stream = out == null || compressorIsAhead || wasChanged() ? open() : out;
      if (compressor == null) {
        stream.write(bytes, offset, length);
        size += length;
      } else {
        compressed.reset();
        compressorIsAhead = true;
        compressor.compress(bytes, offset, length, compressed);
        int packed = compressed.size();
        stream.write(compressed.array(), 0, packed);
        compressorIsAhead = false;
        size += packed;
      }
    } catch (IOException e) {
      close(); // Opening it again seals what this write may have torn.
      pruneAfterFailure();
      throw e;
    }
  }

  /** The disk may be full of our own expired files. */
  private void pruneAfterFailure() {
    long now = System.nanoTime();
    if (now - prunedAt >= CHECK_INTERVAL_NANOS) {
      prunedAt = now;
      archive.prune(clock.getAsLong(), size);
    }
  }

  private boolean wasChanged() {
    // A compressed stream is worthless without its start, so that is checked at each write.
    if (compressor != null && file.length() != size) {
      return true;
    }
    long now = System.nanoTime();
    if (now - checkedAt < CHECK_INTERVAL_NANOS) {
      return false;
    }
    checkedAt = now;
    return !Objects.equals(identity, identity()) || !file.exists();
  }

  private @Nullable Object identity() {
    try {
      return Files.readAttributes(file.toPath(), BasicFileAttributes.class).fileKey();
    } catch (IOException e) {
      return null;
    }
  }

  private FileOutputStream open() throws IOException {
    Stacks.requireRoom();
    close();
    File folder = file.getParentFile();
    if (folder != null) {
      folder.mkdirs(); // If this fails, opening the file says why.
    }
    byte[] seal = compressor == null ? TornTail.seal(file, options.binary()) : new byte[0];
    FileOutputStream stream = new FileOutputStream(file, true);
    out = stream;
    if (compressor != null) {
      if (Archive.isTakenByAnotherProcess(stream.getChannel())) {
        Path own = archive.ownFile();
        Notices.tell(
            "another process is writing " + file + ", and .ez cannot be shared; writing " + own);
        file = own.toFile();
        archive = archive.ofOwnFile();
        return open();
      }
      compressor.reset();
    }
    if (seal.length > 0) {
      stream.write(seal);
    }
    identity = identity();
    size = file.length();
    checkedAt = System.nanoTime();
    return stream;
  }

  void close() {
    try (FileOutputStream open = out) {
      out = null;
    } catch (IOException e) {
      Notices.warn(file + " close", "cannot close " + file + ": " + Notices.describe(e));
    }
  }
}
