package io.tlog.cli.output;

import io.tlog.Sink;
import io.tlog.cli.otlp.OtlpJson;
import io.tlog.cli.otlp.Signal;
import io.tlog.internal.support.Environment;
import io.tlog.otel.LogsMode;
import io.tlog.otlp.internal.Exporter;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.config.RecordLimits;
import io.tlog.otlp.internal.send.ExportResult;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes OTLP/JSON, one request a line as the Collector does. It is the exporter, with a device in
 * place of the network.
 */
public final class OtlpJsonSink implements Sink {
  private static final Duration FOR_EVER = Duration.ofDays(365);

  private final Sink lines;
  private final Sink exporter;
  private volatile @Nullable IOException failure;

  public OtlpJsonSink(Sink lines) {
    this.lines = lines;
    ExportSettings settings = new ExportSettings(new Environment(Map.of()));
    settings.logs = LogsMode.RECORDS;
    settings.limits = RecordLimits.NONE;
    settings.block = FOR_EVER;
    exporter =
        Exporter.start(
            settings,
            endpoint ->
                (request, length, done) -> {
                  print(
                      Signal.valueOf(endpoint.signal.name()), ByteBuffer.wrap(request, 0, length));
                  done.accept(ExportResult.accepted(new byte[0]));
                });
  }

  private void print(Signal signal, ByteBuffer request) {
    try {
      byte[] line = OtlpJson.write(signal.parse(request));
      lines.write(line, 0, line.length);
    } catch (IOException e) {
      failure = e;
    }
  }

  @Override
  public void write(byte[] event, int offset, int length) throws IOException {
    rethrow();
    exporter.write(event, offset, length);
  }

  @Override
  public boolean flush(Duration timeout) throws IOException {
    boolean done = exporter.flush(timeout);
    rethrow();
    return done && lines.flush(timeout);
  }

  @Override
  public Map<String, Long> counters() {
    Map<String, Long> all = new HashMap<>(exporter.counters());
    all.putAll(lines.counters());
    return all;
  }

  @Override
  public void close() throws IOException {
    try (lines;
        exporter) {
      exporter.flush(FOR_EVER);
    }
    rethrow();
  }

  private void rethrow() throws IOException {
    IOException e = failure;
    if (e != null) {
      throw e;
    }
  }
}
