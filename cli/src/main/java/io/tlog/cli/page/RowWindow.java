package io.tlog.cli.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.tlog.Id;
import io.tlog.Sink;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.RecentMap;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.io.IOException;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The latest rows, for the live view. They are kept as numbered chunks of JSON, so a browser asks
 * for what follows the last chunk that it has, and drops the chunks that have left here. The reader
 * of the files, the receivers and the page's server all use it under its monitor.
 */
public final class RowWindow implements Sink {
  private static final int CHUNK_CHARS = 128 << 10;
  private static final int ANSWER_BYTES = 4 << 20;
  private static final int CHUNK_OVERHEAD = 64;
  private static final int MOST_OPEN_SPANS = 20_000;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Chunk(byte[] json, int rows) {}

  private final int mostRows;
  private final long mostBytes;

  /** Tells a page that it was filled by an earlier run on this port. */
  private final String run = Id.random().toString();

  private final NavigableMap<Long, Chunk> chunks = new TreeMap<>();
  private final StringBuilder filling = new StringBuilder();
  private final Rows rows = new Rows(MOST_OPEN_SPANS, this::add);
  private final EventView view = new EventView();

  /** The starts that no page has been shown. Most spans finish before any page asks. */
  private final Map<Id, byte[]> unshown = new RecentMap<>(MOST_OPEN_SPANS);

  private long nextChunk;
  private int fillingRows;
  private long keptRows;
  private long keptBytes;
  private long dropped;
  private boolean reading;

  /** A million rows, if they fit in a third of the heap and in what a browser can hold. */
  public RowWindow() {
    this(1_000_000, Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 3));
  }

  RowWindow(int mostRows, long mostBytes) {
    this.mostRows = mostRows;
    this.mostBytes = mostBytes;
  }

  @Override
  public synchronized void write(byte[] event, int offset, int length) throws IOException {
    view.parse(event, offset);
    Id span = new Id(view.high(Key.SPAN), view.low(Key.SPAN));
    if (view.kind() == EventView.START && view.has(Key.SPAN)) {
      unshown.put(span, view.copy());
    } else if (view.kind() == EventView.FINISH) {
      unshown.remove(span);
    }
    rows.add(view);
  }

  /** Takes a metric's event from before the time range, which gets no row. */
  public synchronized void addEarlier(EventView metric) {
    rows.addEarlier(metric);
  }

  /** While the input is read for the first time, the page says that its counts are not final. */
  public synchronized void setReading(boolean reading) {
    this.reading = reading;
  }

  private void add(String row) {
    filling.append(row);
    fillingRows++;
    if (filling.length() >= CHUNK_CHARS) {
      seal();
    }
  }

  private void seal() {
    Chunk chunk = new Chunk(filling.toString().getBytes(UTF_8), fillingRows);
    chunks.put(nextChunk++, chunk);
    keptRows += chunk.rows;
    keptBytes += CHUNK_OVERHEAD + chunk.json.length;
    filling.setLength(0);
    fillingRows = 0;
    rows.startAfresh();
    while (chunks.size() > 1 && (keptRows > mostRows || keptBytes > mostBytes)) {
      Chunk oldest = requireNonNull(chunks.pollFirstEntry()).getValue();
      if (dropped == 0) {
        Notices.tell("the live view is full, so the oldest events are being dropped from it");
      }
      dropped += oldest.rows;
      keptRows -= oldest.rows;
      keptBytes -= CHUNK_OVERHEAD + oldest.json.length;
    }
  }

  /**
   * Returns JSON with some chunks from this number on, and the number of the oldest that is kept.
   */
  synchronized byte[] since(long from) throws IOException {
    for (byte[] start : unshown.values()) {
      rows.preview(view.parse(start));
    }
    unshown.clear();
    if (fillingRows > 0) {
      seal();
    }
    long oldest = chunks.isEmpty() ? nextChunk : chunks.firstKey();
    long next = Math.max(oldest, Math.min(from, nextChunk));
    Bytes json = new Bytes(1024);
    json.ascii(
        "{\"run\":\""
            + run
            + "\",\"oldest\":"
            + oldest
            + ",\"dropped\":"
            + dropped
            + ",\"reading\":"
            + reading
            + ",\"from\":"
            + next
            + ",\"chunks\":[");
    for (long first = next; next < nextChunk && json.size() < ANSWER_BYTES; next++) {
      json.ascii(next == first ? "[" : ",[");
      json.add(requireNonNull(chunks.get(next)).json);
      json.ascii("[]]");
    }
    json.ascii("],\"more\":" + (next < nextChunk) + "}");
    return json.toArray();
  }
}
