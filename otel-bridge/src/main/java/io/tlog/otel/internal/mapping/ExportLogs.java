package io.tlog.otel.internal.mapping;

import io.tlog.internal.support.TransportLoggers;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;

/** Knows the logs that an export causes. Exporting them would cause more, without end. */
public final class ExportLogs {

  private ExportLogs() {}

  /** The application may use the same transports, so their warnings still go. */
  public static boolean isAboutExporting(EventView log) {
    int name = log.at(Key.LOGGER);
    if (!log.has(Key.RESOURCE)
        && (Cbor.startsWith(log.bytes(), name, "io.opentelemetry.sdk.")
            || Cbor.startsWith(log.bytes(), name, "io.opentelemetry.exporter."))) {
      return true;
    }
    for (int i = 0;
        name != Cbor.ABSENT && log.level() < 0 && i < TransportLoggers.PREFIXES.size();
        i++) {
      if (Cbor.startsWith(log.bytes(), name, TransportLoggers.PREFIXES.get(i))) {
        return true;
      }
    }
    return false;
  }
}
