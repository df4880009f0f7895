package io.tlog.internal.pipeline;

import io.tlog.internal.export.ExportingSink;
import io.tlog.internal.span.HostSetup;
import io.tlog.internal.span.Skips;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Says, once each, where a pipeline's settings and its host's decisions do not fit together. */
final class HostNotices {
  private final Set<String> told = ConcurrentHashMap.newKeySet();

  void check(Settings now) {
    HostSetup host = now.host.setup();
    for (Output output : now.outputs) {
      if (output.sink instanceof ExportingSink exporter) {
        checkExporter(output, exporter, host);
      }
    }
    if (now.withholdsFromHost) {
      tell(
          "with TLOG_BRIDGE=auto, tlog's logs and metrics go to the otlp destination and not to OpenTelemetry's own exporter, because each would be sent twice if both lead to one backend. Set TLOG_BRIDGE=on to have both");
    }
    if (host.hasViews()
        && Stream.of(now.routes.of(EventView.METRIC))
            .anyMatch(
                output ->
                    output.metrics != Output.Metrics.NONE
                        && !output.place(EventView.METRIC).equals(Output.CONSOLE))) {
      tell(
          "OpenTelemetry's views do not apply to the metrics that tlog writes to its own destinations, because the SDK has no tlog metric exporter; add one, or leave metrics out with the option only");
    }
    if (now.skips != Skips.NONE && !host.followSpans()) {
      tell(
          "TLOG_SKIP applies only to tlog's own spans, because OpenTelemetry's sampler is out of reach; under the Java agent, add tlog's extension");
    }
  }

  private void checkExporter(Output output, ExportingSink exporter, HostSetup host) {
    if (exporter.keepsOnlySome() && (host.samplesOut() || exporter.samplesOut())) {
      tell(
          "TLOG_KEEP sees only the traces that the sampler has kept, so most failed traces are lost; sample all, and thin them out with ratio: in TLOG_KEEP, as in errors,ratio:0.01");
    }
    String place = output.place(EventView.FINISH);
    if ((exporter.keepsOnlySome() || exporter.isDurable())
        && host.backends(EventView.FINISH).contains(place)) {
      tell(
          "OpenTelemetry's own exporter already sends to "
              + place
              + ", so tlog leaves that to it, and the spool and TLOG_KEEP do not apply; name tlog as the SDK's exporter instead");
    }
  }

  private void tell(String notice) {
    if (told.add(notice)) {
      Notices.tell(notice);
    }
  }
}
