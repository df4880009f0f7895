package io.tlog.otlp.internal.proto;

import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedAttributes;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.mapping.Severities;
import io.tlog.otel.internal.mapping.Shape;
import io.tlog.otlp.internal.config.RecordLimits;

/** Writes a {@code LogRecord}, as an element of {@code ScopeLogs}. The result is reused. */
public final class LogEncoder {
  private final RecordLimits configured;
  private final ProtoWriter out = new ProtoWriter();
  private final MappedAttributes attributes = new MappedAttributes();

  public LogEncoder(RecordLimits limits) {
    configured = limits;
  }

  public Bytes log(EventView log) {
    RecordLimits limits = configured.forEvent(log);
    write(log, limits, RecordLimits.Attributes.ANY, false);
    for (int i = 0;
        out.size() > ValueEncoder.RECORD_BYTES && i < ValueEncoder.SHRINKING.size();
        i++) {
      RecordLimits step = ValueEncoder.SHRINKING.get(i);
      write(log, limits.shrunkTo(step), step.log(), limits.log().count() > 0);
    }
    return out;
  }

  /** The body has limits of its own, because those that users set are for attributes alone. */
  private void write(
      EventView log, RecordLimits all, RecordLimits.Attributes body, boolean marked) {
    RecordLimits.Attributes limits = all.log();
    byte[] b = log.bytes();
    out.reset();
    int record = out.begin(2);
    out.fixed64(1, log.time());
    out.number(2, Severities.number(log));
    String severity = Severities.text(log);
    if (log.has(Key.RESOURCE)) {
      out.string(3, severity);
    } else {
      out.addLittleEndian((3 << 3) | ProtoWriter.DELIMITED | (severity.length() << 8), 2);
      out.ascii(severity);
    }
    if (log.has(Key.BODY) || log.has(Key.MESSAGE)) {
      // Where no members are allowed, a list or a map is printed, because only text can be cut.
      ValueEncoder.value(
          out,
          5,
          b,
          log.at(log.has(Key.BODY) ? Key.BODY : Key.MESSAGE),
          body.length(),
          body.count() == 0 ? Shape.DEEPEST : 0);
    }
    out.count(
        7,
        (MappedAttributes.areTheFields(log)
                ? ValueEncoder.fields(out, 6, log, limits)
                : ValueEncoder.attributes(out, 6, attributes.ofLog(log), limits))
            + MappedSpan.dropped(log, "attributes"));
    if (marked) {
      ValueEncoder.markTruncated(out, 6, attributes.ofLog(log), limits);
    }
    Key trace = log.traceKey();
    out.fixed32(8, log.has(trace) || log.has(Key.FLAGS) ? log.flags() & 0xFF : 0);
    if ((log.high(trace) | log.low(trace)) != 0) {
      out.traceId(9, log.high(trace), log.low(trace));
    }
    if (log.high(Key.SPAN) != 0) {
      out.spanId(10, log.high(Key.SPAN));
    }
    boolean timeless = !log.has(Key.TIME) && !log.has(Key.RESOURCE);
    out.fixed64(11, timeless ? EventClock.SYSTEM.now() : log.integer(Key.OBSERVED, log.time()));
    out.text(12, b, log.at(Key.EVENT_NAME));
    out.end(record);
  }
}
