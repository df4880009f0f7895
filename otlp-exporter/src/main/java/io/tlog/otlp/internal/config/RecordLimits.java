package io.tlog.otlp.internal.config;

import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.function.ToIntBiFunction;

/** OpenTelemetry's limits on what one span or log record holds. */
public record RecordLimits(
    Attributes span, Attributes log, Attributes event, Attributes link, int events, int links) {
  /** For what an SDK recorded, which has had its own limits applied. */
  public static final RecordLimits NONE = all(Attributes.ANY, Integer.MAX_VALUE);

  /** How many attributes are kept, and how many characters or bytes of each value. */
  public record Attributes(int count, int length) {
    public static final Attributes ANY = new Attributes(Integer.MAX_VALUE, Integer.MAX_VALUE);

    private Attributes shrunkTo(Attributes other, int kept) {
      return new Attributes(
          Math.min(Math.max(0, count - kept), other.count), Math.min(length, other.length));
    }
  }

  public static RecordLimits all(Attributes attributes, int eventsAndLinks) {
    return new RecordLimits(
        attributes, attributes, attributes, attributes, eventsAndLinks, eventsAndLinks);
  }

  static RecordLimits fromEnvironment(Environment environment) {
    ToIntBiFunction<String, Integer> limit =
        (name, fallback) ->
            environment.read(
                "OTEL_" + name + "_LIMIT",
                text -> Text.count(text, 0, Integer.MAX_VALUE),
                fallback);
    int count = limit.applyAsInt("ATTRIBUTE_COUNT", 128);
    int length = limit.applyAsInt("ATTRIBUTE_VALUE_LENGTH", Integer.MAX_VALUE);
    int spanLength = limit.applyAsInt("SPAN_ATTRIBUTE_VALUE_LENGTH", length);
    return new RecordLimits(
        new Attributes(limit.applyAsInt("SPAN_ATTRIBUTE_COUNT", count), spanLength),
        new Attributes(
            limit.applyAsInt("LOGRECORD_ATTRIBUTE_COUNT", count),
            limit.applyAsInt("LOGRECORD_ATTRIBUTE_VALUE_LENGTH", length)),
        new Attributes(limit.applyAsInt("EVENT_ATTRIBUTE_COUNT", count), spanLength),
        new Attributes(limit.applyAsInt("LINK_ATTRIBUTE_COUNT", count), spanLength),
        limit.applyAsInt("SPAN_EVENT_COUNT", 128),
        limit.applyAsInt("SPAN_LINK_COUNT", 128));
  }

  public RecordLimits withAttributes(int count, int length) {
    return all(new Attributes(count, length), 0).withSpans(events, links);
  }

  public RecordLimits withSpans(int mostEvents, int mostLinks) {
    return new RecordLimits(span, log, event, link, mostEvents, mostLinks);
  }

  /** The stricter of each limit, with a place kept for the attribute that marks the record. */
  public RecordLimits shrunkTo(RecordLimits other) {
    return new RecordLimits(
        span.shrunkTo(other.span, 1),
        log.shrunkTo(other.log, 1),
        event.shrunkTo(other.event, 0),
        link.shrunkTo(other.link, 0),
        Math.min(events, other.events),
        Math.min(links, other.links));
  }

  public RecordLimits forEvent(EventView view) {
    return view.has(Key.RESOURCE) ? NONE : this;
  }
}
