package io.tlog.benchmarks;

import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.internal.ez.EzEncoder;
import io.tlog.internal.wire.Bytes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jpountz.lz4.LZ4Compressor;
import net.jpountz.lz4.LZ4Factory;
import org.xerial.snappy.Snappy;

/**
 * {@code .ez} beside Snappy and LZ4, on requests with random ids. The peers' sizes leave out their
 * framing.
 */
final class Compression {
  private static final int BLOCK = 64 << 10;

  private interface Codec {
    int compress(byte[] plain) throws IOException;
  }

  private Compression() {}

  static void print() throws IOException {
    List<byte[]> events = events();
    byte[] out = new byte[4 * BLOCK];
    LZ4Compressor lz4 = LZ4Factory.fastestInstance().fastCompressor();
    Tables.heading("Compression", "Flushed", "Size, % of plain", "MB/s");
    for (List<byte[]> pieces : List.of(events, blocks(events))) {
      String flushed = pieces.size() == events.size() ? "at each event" : "in 64 KiB blocks";
      row(
          "`.ez`",
          flushed,
          pieces,
          () -> {
            EzEncoder ez = new EzEncoder();
            Bytes packed = new Bytes(0);
            return plain -> {
              packed.setSize(0);
              ez.compress(plain, 0, plain.length, packed);
              return packed.size();
            };
          });
      row(
          "Snappy",
          flushed,
          pieces,
          () -> plain -> Snappy.compress(plain, 0, plain.length, out, 0));
      row("LZ4", flushed, pieces, () -> plain -> lz4.compress(plain, out));
    }
  }

  private static void row(String name, String flushed, List<byte[]> pieces, Supplier<Codec> codecs)
      throws IOException {
    double plain = pieces.stream().mapToInt(piece -> piece.length).sum();
    double[] speeds = new double[15];
    long size = 0;
    for (int round = 0; round < speeds.length; round++) {
      Codec codec = codecs.get();
      long start = System.nanoTime();
      size = 0;
      for (byte[] piece : pieces) {
        size += codec.compress(piece);
      }
      speeds[round] = plain * 1e3 / (double) (System.nanoTime() - start);
    }
    Tables.row(
        name,
        flushed,
        String.format(Locale.ROOT, "%.1f", 100 * (double) size / plain),
        Figure.of(Arrays.copyOfRange(speeds, 5, speeds.length)));
  }

  private static List<byte[]> events() {
    List<byte[]> events = new ArrayList<>();
    Random random = new Random(1);
    Work work = new Work();
    try (RootLogger root =
        Tlog.builder()
            .sink(
                (event, offset, length) ->
                    events.add(Arrays.copyOfRange(event, offset, offset + length)))
            .labels("service", "shop")
            .build()) {
      Logger log = root.named(Peers.NAME);
      for (int i = 0; i < 50_000; i++) {
        work.path = "/api/orders/" + random.nextInt(10_000);
        work.bytes = random.nextInt(100_000);
        try (Span span = work.span(log)) {
          work.typed(span);
        }
      }
    }
    return events;
  }

  private static List<byte[]> blocks(List<byte[]> events) {
    Bytes all = new Bytes(0);
    events.forEach(all::add);
    return IntStream.iterate(0, at -> at < all.size(), at -> at + BLOCK)
        .mapToObj(at -> Arrays.copyOfRange(all.array(), at, Math.min(all.size(), at + BLOCK)))
        .toList();
  }
}
