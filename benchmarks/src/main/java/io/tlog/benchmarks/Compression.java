package io.tlog.benchmarks;

import io.tlog.Logger;
import io.tlog.LoggerBuilder;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.spi.NonLoggingSink;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import net.jpountz.lz4.LZ4Compressor;
import net.jpountz.lz4.LZ4Factory;
import org.xerial.snappy.Snappy;

/**
 * An {@code .ez} file beside sinks that compress with Snappy and LZ4 into a file, on requests with
 * random ids. A round is timed from the first call until the file is closed, so every side also
 * pays for recording and writing; the row with no compression shows how much. The peers' sizes
 * leave out their framing.
 */
final class Compression {
  private static final int BLOCK = 64 << 10;
  private static final int REQUESTS = 50_000;
  private static final int WARM_UP_ROUNDS = 5;
  private static final int ROUNDS = 10;

  private interface Codec {
    int compress(byte[] plain, int offset, int length, byte[] packed) throws IOException;
  }

  private interface Side {
    LoggerBuilder open(Path file) throws IOException;
  }

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Entrant(String name, String file, Side side, double[] speeds) {
    Entrant(String name, String file, Side side) {
      this(name, file, side, new double[ROUNDS]);
    }
  }

  private Compression() {}

  static void print(Path scratch) throws IOException {
    LZ4Compressor compressor = LZ4Factory.fastestInstance().fastCompressor();
    Codec lz4 =
        (plain, offset, length, packed) -> compressor.compress(plain, offset, length, packed, 0);
    Codec snappy =
        (plain, offset, length, packed) -> Snappy.compress(plain, offset, length, packed, 0);
    long plain = plainBytes();
    Tables.heading("Compression", "Flushed", "Size, % of plain", "MB/s", "Speed, against LZ4");
    for (int buffer : List.of(0, BLOCK)) {
      Side ours = file -> Tlog.builder().output(file + "?buffer=" + buffer);
      rows(
          List.of(
              new Entrant("none", "a.tlog", ours),
              new Entrant("`.ez`", "a.tlog.ez", ours),
              new Entrant("Snappy", "a.snappy", peer(snappy, buffer)),
              new Entrant("LZ4", "a.lz4", peer(lz4, buffer))),
          buffer,
          plain,
          scratch);
    }
  }

  private static Side peer(Codec codec, int buffer) {
    return file -> Tlog.builder().sink(new CompressedFile(file, codec, buffer));
  }

  /** The sides alternate, and the last one is the peer. */
  private static void rows(List<Entrant> entrants, int buffer, long plain, Path scratch)
      throws IOException {
    for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      for (Entrant entrant : entrants) {
        Path file = scratch.resolve(entrant.file);
        Files.deleteIfExists(file);
        entrant.speeds[Math.max(0, round)] =
            (double) plain * 1e3 / (double) record(entrant.side.open(file));
      }
    }
    List<double[]> peer = List.of(entrants.get(entrants.size() - 1).speeds);
    for (Entrant entrant : entrants) {
      List<double[]> speeds = List.of(entrant.speeds);
      Tables.row(
          entrant.name,
          buffer == 0 ? "at each event" : "in 64 KiB blocks",
          Figure.rounded(100 * (double) Files.size(scratch.resolve(entrant.file)) / (double) plain),
          Figure.median(speeds),
          PairedRatio.of(speeds, peer));
    }
  }

  private static long plainBytes() {
    AtomicLong bytes = new AtomicLong();
    record(Tlog.builder().sink((event, offset, length) -> bytes.addAndGet(length)));
    return bytes.get();
  }

  /** Records the same requests each time, and returns the nanoseconds that it took. */
  private static long record(LoggerBuilder builder) {
    Random random = new Random(1);
    Work work = new Work();
    long start;
    try (RootLogger root = builder.labels("service", "shop").build()) {
      Logger log = root.named(Peers.NAME);
      start = System.nanoTime();
      for (int i = 0; i < REQUESTS; i++) {
        work.path = "/api/orders/" + random.nextInt(10_000);
        work.bytes = random.nextInt(100_000);
        try (Span span = work.span(log)) {
          work.typed(span);
        }
      }
      // A logger counts what a sink throws, so a failing side would otherwise look fast.
      root.flush();
      root.counters()
          .forEach(
              (counter, count) -> {
                if (counter.endsWith("dropped") && count > 0) {
                  throw new IllegalStateException(counter + " is " + count);
                }
              });
    }
    return System.nanoTime() - start;
  }

  /** Gathers and locks as tlog's own file does, and compresses each write by itself. */
  private static final class CompressedFile implements NonLoggingSink {
    private final ReentrantLock lock = new ReentrantLock();
    private final byte[] packed = new byte[2 * BLOCK];
    private final OutputStream out;
    private final Codec codec;
    private final ByteBuffer gathered;

    CompressedFile(Path file, Codec codec, int buffer) throws IOException {
      out = new FileOutputStream(file.toFile());
      this.codec = codec;
      gathered = ByteBuffer.allocate(buffer);
    }

    @Override
    public void write(byte[] event, int offset, int length) throws IOException {
      lock.lock();
      try {
        if (length > gathered.remaining()) {
          drain();
        }
        if (length <= gathered.remaining()) {
          gathered.put(event, offset, length);
        } else {
          append(event, offset, length);
        }
      } finally {
        lock.unlock();
      }
    }

    private void drain() throws IOException {
      if (gathered.position() > 0) {
        append(gathered.array(), gathered.arrayOffset(), gathered.position());
        gathered.clear();
      }
    }

    private void append(byte[] plain, int offset, int length) throws IOException {
      out.write(packed, 0, codec.compress(plain, offset, length, packed));
    }

    @Override
    public void close() throws IOException {
      try (out) {
        drain();
      }
    }
  }
}
