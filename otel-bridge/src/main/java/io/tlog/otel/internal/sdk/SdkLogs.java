package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.OtelEventWriter;
import io.tlog.otel.internal.mapping.Severities;
import java.util.Arrays;

/** Writes the SDK's log records as events. */
public final class SdkLogs {
  private static final boolean HAS_EVENT_NAMES =
      Arrays.stream(LogRecordData.class.getMethods())
          .anyMatch(method -> method.getName().equals("getEventName"));

  private static final AttributeKey<Boolean> HELD = AttributeKey.booleanKey(EventView.HELD);

  private SdkLogs() {}

  static int level(LogRecordData log) {
    return Severities.level(log.getSeverity().getSeverityNumber(), log.getSeverityText());
  }

  public static void write(LogRecordData log, OtelEventWriter writer) {
    writer.expectLog(log.getInstrumentationScopeInfo().getName(), level(log));
    writer.beginLog(
        log.getTimestampEpochNanos(),
        log.getObservedTimestampEpochNanos(),
        log.getSeverity().getSeverityNumber(),
        log.getSeverityText());
    // The mark of a released log has to be its first field.
    boolean held = Boolean.TRUE.equals(log.getAttributes().get(HELD));
    if (held) {
      writer.put(EventView.HELD, true);
    }
    if (log.getBodyValue() != null) {
      writer.body(SdkValues.plain(log.getBodyValue()));
    }
    if (HAS_EVENT_NAMES) {
      writer.text(Key.EVENT_NAME, log.getEventName());
    }
    if (log.getSpanContext().isValid()) {
      SdkValues.ids(log.getSpanContext(), 0, writer.out);
    }
    SdkValues.scope(log.getInstrumentationScopeInfo(), writer);
    writer.dropped(log.getTotalAttributeCount() - log.getAttributes().size(), 0, 0);
    writer.fields(
        SdkValues.pairs(
            held ? log.getAttributes().toBuilder().remove(HELD).build() : log.getAttributes()));
  }
}
