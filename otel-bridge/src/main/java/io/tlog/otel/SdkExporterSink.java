package io.tlog.otel;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.logs.export.LogRecordExporter;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.tlog.Event;
import io.tlog.Sink;
import io.tlog.internal.read.TraceIdResolver;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.api.CoreVersion;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.mapping.SpanPairer;
import io.tlog.otel.internal.sdk.SdkData;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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
  private final SpanPairer<SpanPairer.Open, IOException> pairer =
      new SpanPairer<>(SpanPairer.Open::new, (span, open) -> addSpan(span));
  private final List<SpanData> spans = new ArrayList<>();
  private final List<LogRecordData> logs = new ArrayList<>();

  private SdkExporterSink(
      @Nullable SpanExporter spanExporter, @Nullable LogRecordExporter logExporter) {
    this.spanExporter = spanExporter;
    this.logExporter = logExporter;
  }

  /** Returns a sink that pairs starts with finishes. Closing it exports the rest as unfinished. */
  public static SdkExporterSink forSpans(SpanExporter exporter) {
    CoreVersion.check();
    return new SdkExporterSink(requireNonNull(exporter, "exporter"), null);
  }

  /** Returns a sink that exports the logs. */
  public static SdkExporterSink forLogs(LogRecordExporter exporter) {
    CoreVersion.check();
    return new SdkExporterSink(null, requireNonNull(exporter, "exporter"));
  }

  @Override
  public void write(byte[] event, int offset, int length) throws IOException {
    lock.lock();
    try {
      traceIds.resolve(view.parse(event, offset));
      if (spanExporter != null && view.high(Key.SPAN) != 0 && EventView.isSampled(view.flags())) {
        pairer.add(view, MOST_OPEN_SPANS);
      } else if (logExporter != null && view.kind() == EventView.LOG) {
        logs.add(data.log(view));
        exportFrom(BATCH);
      }
    } finally {
      lock.unlock();
    }
  }

  private void addSpan(MappedSpan span) throws IOException {
    spans.add(data.span(span));
    exportFrom(BATCH);
  }

  private void exportFrom(int least) throws IOException {
    int count = spans.size() + logs.size();
    if (count >= least && !flush(PATIENCE)) {
      throw new IOException("the exporter did not accept a batch of " + count);
    }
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
      pairer.giveUp(span -> true);
      exportFrom(1);
    } finally {
      lock.unlock();
    }
  }
}
