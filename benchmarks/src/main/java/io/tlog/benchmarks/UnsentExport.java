package io.tlog.benchmarks;

import io.tlog.Sink;
import io.tlog.otlp.internal.Exporter;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.send.ExportResult;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The OTLP sink with a transport that accepts each request and sends nothing, because the SDK's
 * side also ends at the bytes. No public API replaces the transport, so this class alone uses the
 * exporter's internals.
 */
final class UnsentExport {
  private UnsentExport() {}

  static Sink open(@Nullable Path spool) {
    ExportSettings settings = ExportSettings.defaults();
    settings.spool = spool;
    return Exporter.start(
        settings,
        endpoint -> (bytes, length, done) -> done.accept(ExportResult.accepted(new byte[0])));
  }
}
