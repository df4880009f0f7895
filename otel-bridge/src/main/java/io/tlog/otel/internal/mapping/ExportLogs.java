package io.tlog.otel.internal.mapping;

import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;

/** Knows the logs that an export causes. Exporting them would cause more, without end. */
public final class ExportLogs {
  private static final String[] TRANSPORTS = {
    "io.grpc.", "io.netty.", "okhttp3.", "jdk.internal.httpclient.", "jdk.httpclient."
  };

  private ExportLogs() {}

  /** The application may use the same transports, so their warnings still go. */
  public static boolean isAboutExporting(EventView log) {
    int name = log.at(Key.LOGGER);
    if (!log.has(Key.RESOURCE)
        && (Cbor.startsWith(log.bytes(), name, "io.opentelemetry.sdk.")
            || Cbor.startsWith(log.bytes(), name, "io.opentelemetry.exporter."))) {
      return true;
    }
    for (int i = 0; name != Cbor.ABSENT && log.level() < 0 && i < TRANSPORTS.length; i++) {
      if (Cbor.startsWith(log.bytes(), name, TRANSPORTS[i])) {
        return true;
      }
    }
    return false;
  }
}
