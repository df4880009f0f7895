package io.tlog.cli.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.tlog.DamagedInputException;
import io.tlog.Dialect;
import io.tlog.cli.input.json.JsonEvents;
import io.tlog.cli.input.json.TextSource;
import io.tlog.cli.input.text.TextPlace;
import io.tlog.internal.read.EventInput;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Validator;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Finds a stream's format from its first bytes. */
record Sniffer(
    TextSource source,
    Dialect dialect,
    Consumer<IOException> damage,
    BiConsumer<String, String> tellOnce) {
  private static final int PEEK = 1 << 16;
  private static final int MOST_LAYERS = 3;

  /** The first bytes, in hex, of compressed files that are not read, and what to do about each. */
  private static final Map<String, String> NOT_READ =
      Map.of(
          "28b52ffd.*", "zstd; unpack it, as in zstd -dc FILE | tlog cat -",
          "0[0-4].{6}28b52ffd.*",
              "zstd, batch by batch, as by the Collector's file exporter; remove that exporter's compression setting, or use tlog receive in its place",
          "fd377a585a00.*", "xz; unpack it, as in xz -dc FILE | tlog cat -",
          "425a683.314159265359.*", "bzip2; unpack it, as in bzip2 -dc FILE | tlog cat -",
          "04224d18.*", "LZ4; unpack it, as in lz4 -dc FILE | tlog cat -",
          "504b0304.*", "zip; unpack it, as in unzip -p FILE | tlog cat -");

  /** Returns what was pushed back by itself. Its superclass would wait on a pipe for more. */
  private static final class Peekable extends PushbackInputStream {
    Peekable(InputStream in) {
      super(in, PEEK);
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      return super.read(bytes, offset, pos < PEEK ? Math.min(length, PEEK - pos) : length);
    }
  }

  /**
   * Tells whether a read would block, which decoders do not. One that filled the last request may
   * hold more. Otherwise it depends on the compressed stream.
   */
  private static final class Decoded extends FilterInputStream {
    private final InputStream compressed;
    private boolean filled;

    Decoded(InputStream decoder, InputStream compressed) {
      super(decoder);
      this.compressed = compressed;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      int count = in.read(bytes, offset, length);
      filled = count == length;
      return count;
    }

    @Override
    public int available() throws IOException {
      return filled || compressed.available() > 0 ? 1 : 0;
    }
  }

  private String name() {
    return source.name();
  }

  EventSource open(InputStream raw) throws IOException {
    PushbackInputStream in = new Peekable(raw);
    for (int layer = 0; layer < MOST_LAYERS; layer++) {
      byte[] head = peek(in);
      long hole = startsWithHole(head) ? skipNuls(in) : 0;
      if (hole > 0) {
        tellOnce.accept("nul " + name(), source.nulNotice());
        head = peek(in);
      }
      if (head.length > 1 && head[0] == 0x1F && head[1] == (byte) 0x8B) {
        in = new Peekable(new Decoded(gunzip(in), in));
      } else if (EventInput.isCompressedText(head)) {
        in = new Peekable(new Decoded(EventInput.decompressText(in, name(), damage), in));
      } else {
        refuseOtherCompression(head);
        return ProtobufEvents.isAtStartOf(head)
            ? new ProtobufEvents(in, name(), source.growing())
            : isBinary(head) && (hole == 0 || head.length > 0) ? binary(in) : text(in, head, hole);
      }
    }
    throw new IOException(name() + ": it has more than two layers of compression");
  }

  /**
   * UTF-16, UTF-32 and the length before a protobuf request begin with up to three NULs as well,
   * but what follows theirs is not a run of plain text.
   */
  private static boolean startsWithHole(byte[] head) {
    return new String(head, 0, Math.min(head.length, 12), ISO_8859_1)
        .matches("(?s)\\x00{4}.*|\\x00{1,3}\\p{Print}{8}.*");
  }

  private static long skipNuls(PushbackInputStream in) throws IOException {
    byte[] block = new byte[PEEK];
    long skipped = 0;
    for (int length = in.read(block); length >= 0; length = in.read(block)) {
      for (int at = 0; at < length; at++) {
        if (block[at] != 0) {
          in.unread(block, at, length - at);
          return skipped + at;
        }
      }
      skipped += length;
    }
    return skipped;
  }

  private void refuseOtherCompression(byte[] head) throws IOException {
    String start = HexFormat.of().formatHex(head, 0, Math.min(head.length, 12));
    for (Map.Entry<String, String> format : NOT_READ.entrySet()) {
      if (start.matches(format.getKey())) {
        throw new IOException(name() + ": it is compressed with " + format.getValue());
      }
    }
  }

  private EventSource text(InputStream in, byte[] head, long start) throws IOException {
    JsonEvents events = new JsonEvents(in, head, source.startingAt(start), tellOnce);
    return new EventSource() {
      @Override
      public @Nullable EventView next() throws IOException {
        return events.next();
      }

      @Override
      public byte @Nullable [] firstAsWritten() {
        return events.firstAsWritten();
      }

      @Override
      public @Nullable TextPlace place() {
        return events.place();
      }

      @Override
      public void close() throws IOException {
        events.close();
      }
    };
  }

  /** Takes only what is there, so that a slow pipe is not kept waiting. */
  private static byte[] peek(PushbackInputStream in) throws IOException {
    byte[] head = new byte[PEEK];
    int length = 0;
    for (int read = 0;
        read >= 0
            && length < 12
            && (length == 0 || (head[0] != (byte) Cbor.OPEN_MAP && (length < 2 || head[0] != '{')));
        length += Math.max(0, read)) {
      read = in.read(head, length, PEEK - length);
    }
    in.unread(head, 0, length);
    return Arrays.copyOf(head, length);
  }

  private boolean isBinary(byte[] head) {
    if (head.length == 0
        || head[0] == (byte) Cbor.OPEN_MAP
        || head[0] == (byte) 0x80
        || name().endsWith(".tlz")
        || new String(head, 0, Math.min(head.length, 8), ISO_8859_1)
            .matches("(?s)\\P{Print}.{0,3}tlz.*")) {
      return true;
    }
    // The start may have been cut off.
    return IntStream.range(0, head.length)
        .anyMatch(
            at ->
                Validator.looksLikeEvent(head, at, head.length)
                    && new Validator().event(head, at, head.length) > 0);
  }

  private EventSource binary(InputStream in) {
    EventInput scanner = new EventInput(in, name(), dialect, source.growing());
    return new EventSource() {
      private boolean hinted;

      @Override
      public @Nullable EventView next() throws IOException {
        if (!hinted && scanner.looksOlder()) {
          hinted = true;
          tellOnce.accept(
              "older " + name(),
              name()
                  + " seems to be from an older Go release; if negative numbers and levels look wrong, add --dialect go-0.25 or go-0.21");
        }
        return scanner.next();
      }

      @Override
      public void close() throws IOException {
        scanner.close();
      }
    };
  }

  /** Ends where the compression is damaged, so that all before it is read. */
  private InputStream gunzip(InputStream in) throws IOException {
    try {
      return new GZIPInputStream(in, PEEK) {
        private boolean broken;

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
          try {
            return broken ? -1 : super.read(bytes, offset, length);
          } catch (EOFException | ZipException e) {
            broken = true;
            damage.accept(
                new DamagedInputException(
                    name(), inf.getBytesRead(), "the gzip data is cut or damaged"));
            return -1;
          }
        }
      };
    } catch (EOFException | ZipException e) {
      throw new DamagedInputException(name(), 0, "the gzip header is cut or damaged");
    }
  }
}
