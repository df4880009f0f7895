package io.tlog.cli.output;

import io.tlog.Sink;
import io.tlog.cli.otlp.OtlpJson;
import io.tlog.cli.otlp.Signal;
import io.tlog.internal.config.Environment;
import io.tlog.otel.LogsMode;
import io.tlog.otlp.internal.Exporter;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.config.RecordLimits;
import io.tlog.otlp.internal.send.Answer;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Writes OTLP/JSON, one request a line as the Collector does. It is the exporter, with a file in
 * place of the network.
 */
public final class OtlpJsonSink {
  private OtlpJsonSink() {}

  /** Appends to the file, or writes to standard output if there is none. */
  public static Sink open(@Nullable Path file) throws IOException {
    OutputStream stream = file == null ? null : new FileOutputStream(file.toFile(), true);
    Sink lines = stream == null ? Stdout.SINK : stream::write;
    ExportSettings settings = new ExportSettings(new Environment(Map.of()));
    settings.logs = LogsMode.RECORDS;
    settings.limits = RecordLimits.NONE;
    settings.block = Duration.ofDays(365);
    AtomicReference<@Nullable IOException> failure = new AtomicReference<>();
    Sink exporter =
        Exporter.start(
            settings,
            endpoint ->
                (request, length, done) -> {
                  try {
                    byte[] line =
                        OtlpJson.write(
                            Signal.valueOf(endpoint.signal.name())
                                .parse(ByteBuffer.wrap(request, 0, length)));
                    lines.write(line, 0, line.length);
                  } catch (IOException e) {
                    failure.set(e);
                  }
                  done.accept(Answer.accepted(new byte[0]));
                });
    return new Sink() {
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
      public void close() throws IOException {
        try (stream) {
          exporter.flush(settings.block);
          new CheckedSink(exporter, exporter).close();
        }
        rethrow();
      }

      private void rethrow() throws IOException {
        IOException e = failure.get();
        if (e != null) {
          throw e;
        }
      }
    };
  }
}
