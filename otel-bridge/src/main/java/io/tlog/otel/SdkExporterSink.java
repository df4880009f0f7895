package io.tlog.otel;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.logs.export.LogRecordExporter;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.tlog.Event;
import io.tlog.Id;
import io.tlog.Sink;
import io.tlog.internal.read.TraceIdResolver;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.sdk.SdkData;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Hands events to an SDK exporter under their first ids, times and resource, as when a file is
 * replayed with {@link Event#writeTo}. A write that fills a batch waits for its export, so this is
 * not a sink to record into.
 */
public final class SdkExporterSink implements Sink {
  private static final int BATCH = 512;
  private static final int MOST_OPEN_SPANS = 100_000;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final @Nullable SpanExporter spanExporter;
  private final @Nullable LogRecordExporter logExporter;
  private final ReentrantLock lock = new ReentrantLock();
  private final EventView view = new EventView();
  private final TraceIdResolver traceIds = new TraceIdResolver();
  private final SdkData data = new SdkData();
  private final Map<Id, Open> open = new LinkedHashMap<>();
  private final List<SpanData> spans = new ArrayList<>();
  private final List<LogRecordData> logs = new ArrayList<>();

  private static final class Open {
    final byte[] start;
    long lastTime;

    Open(byte[] start) {
      this.start = start;
    }
  }

  private SdkExporterSink(
      @Nullable SpanExporter spanExporter, @Nullable LogRecordExporter logExporter) {
    this.spanExporter = spanExporter;
    this.logExporter = logExporter;
  }

  /** Returns a sink that pairs starts with finishes. Closing it exports the rest as unfinished. */
  public static SdkExporterSink forSpans(SpanExporter exporter) {
    return new SdkExporterSink(requireNonNull(exporter, "exporter"), null);
  }

  /** Returns a sink that exports the logs. */
  public static SdkExporterSink forLogs(LogRecordExporter exporter) {
    return new SdkExporterSink(null, requireNonNull(exporter, "exporter"));
  }

  @Override
  public void write(byte[] event, int offset, int length) throws IOException {
    lock.lock();
    try {
      traceIds.resolve(view.parse(event, offset));
      if (spanExporter != null && view.high(Key.SPAN) != 0 && MappedSpan.isSampled(view.flags())) {
        pair();
      } else if (logExporter != null && view.kind() == EventView.LOG) {
        logs.add(data.log(view));
      }
      if (spans.size() + logs.size() >= BATCH && !flush(PATIENCE)) {
        throw new IOException("the exporter did not take a batch of " + BATCH);
      }
    } finally {
      lock.unlock();
    }
  }

  private void pair() {
    Id id = new Id(view.high(Key.SPAN), view.low(Key.SPAN));
    if (view.kind() == EventView.START) {
      open.put(id, new Open(view.copy()));
    } else if (view.kind() == EventView.FINISH) {
      Open span = open.remove(id);
      spans.add(data.span(span == null ? null : new EventView().parse(span.start), view, 0));
    }
    Open span = open.get(id);
    if (span != null) {
      span.lastTime = Math.max(span.lastTime, view.time());
    }
    if (open.size() > MOST_OPEN_SPANS) {
      giveUpOldest();
    }
  }

  private void giveUpOldest() {
    Iterator<Open> oldest = open.values().iterator();
    Open span = oldest.next();
    oldest.remove();
    spans.add(data.span(new EventView().parse(span.start), null, span.lastTime));
  }

  @Override
  public boolean flush(Duration timeout) {
    CompletableResultCode result = CompletableResultCode.ofSuccess();
    lock.lock();
    try {
      if (spanExporter != null && !spans.isEmpty()) {
        result = spanExporter.export(List.copyOf(spans));
      } else if (logExporter != null && !logs.isEmpty()) {
        result = logExporter.export(List.copyOf(logs));
      }
      return result.join(timeout.toNanos(), NANOSECONDS).isSuccess();
    } finally {
      spans.clear();
      logs.clear();
      lock.unlock();
    }
  }

  /** Exports what is left. The exporter stays open. */
  @Override
  public void close() throws IOException {
    lock.lock();
    try {
      do {
        while (!open.isEmpty() && spans.size() < BATCH) {
          giveUpOldest();
        }
        if (!flush(PATIENCE)) {
          throw new IOException("the exporter did not take the last batch");
        }
      } while (!open.isEmpty());
    } finally {
      lock.unlock();
    }
  }
}
