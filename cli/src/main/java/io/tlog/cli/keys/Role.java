package io.tlog.cli.keys;

import io.tlog.internal.support.Text;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a key means in a JSON log, with the keys that the common loggers of Java, Go, Node and
 * Python use for it. An earlier key wins. A dot stands for a dot or for nesting.
 */
public enum Role {
  TIME(
      "_t",
      "@timestamp time timestamp ts asctime datetime @t timeMillis instant.epochSecond timestamp.seconds timestampSeconds record.time.timestamp t.$date created date t T __REALTIME_TIMESTAMP Timestamp"),
  NANOS_OF_SECOND("", "instant.nanoOfSecond timestamp.nanos timestampNanos"),
  LEVEL(
      "_l",
      "log.level level_name _level_name levelname level severity lvl loglevel log_level logLevel severity_text severityText @level @l record.level.name level_value PRIORITY L Level LogLevel"),
  MESSAGE(
      "_m",
      "formattedMessage message msg short_message @message @m record.message MESSAGE textPayload RenderedMessage Message event text M log"),
  LOGGER(
      "_n",
      "log.logger logger_name _logger_name loggerName logger _logger @module record.name SourceContext name target Category"),
  THREAD(
      "_h",
      "process.thread.name thread_name _thread_name threadName thread.name record.thread.name thread _thread"),
  SERVICE("service", "service.name serviceContext.service _service otelServiceName"),
  TRACE(
      "trace_id",
      "trace_id trace.id traceId traceID _trace_id logging.googleapis.com/trace otelTraceID @tr mdc.trace_id mdc.traceId contextMap.trace_id contextMap.traceId _traceId TraceId trace"),
  SPAN(
      "span_id",
      "span_id span.id spanId spanID _span_id logging.googleapis.com/spanId otelSpanID @sp mdc.span_id mdc.spanId contextMap.span_id contextMap.spanId _spanId SpanId"),
  ERROR_TYPE(
      "err.type",
      "error.type err.type _error_type exception.type exception.exception_class throwable.className thrown.name record.exception.type err.name error.name error.kind"),
  ERROR_MESSAGE(
      "err.message",
      "error.message err.message _error_message exception.message exception.exception_message throwable.message thrown.message record.exception.value"),
  STACK(
      "err.printed",
      "error.stack_trace stack_trace stackTrace stacktrace err.stack error.stack exception.stacktrace thrown.extendedStackTrace exc_info exception stack @x Exception full_message"),

  // The rest are how our own layouts write spans.
  KIND("", "event_kind _event_kind event.action"),
  PARENT("", "parent_span_id _parent_span_id parent.id"),
  DURATION("_e", "duration_ns _duration_ns event.duration"),
  OUTCOME("", "outcome _outcome event.outcome"),
  STATUS_MESSAGE("", "status_message _status_message event.reason");

  /** As often the names of ordinary fields, so a selection never takes them for a role. */
  private static final Set<String> AMBIGUOUS =
      Set.of(
          "created",
          "date",
          "t",
          "T",
          "L",
          "M",
          "event",
          "text",
          "log",
          "name",
          "trace",
          "stack",
          "exception",
          "Exception",
          "target",
          "Category");

  @SuppressWarnings("ImmutableEnumChecker") // It is an unmodifiable copy.
  public final List<String> keys;

  /** The name under which a selection finds it in an event. */
  private final String found;

  Role(String found, String keys) {
    this.found = found;
    this.keys = List.copyOf(Text.split(keys, ' '));
  }

  /** Whether these keys have two of a time, a level and a message, as a log's do. */
  public static boolean makeALog(Set<String> keys) {
    return Stream.of(TIME, LEVEL, MESSAGE)
            .filter(
                role ->
                    role.keys.stream()
                        .anyMatch(
                            key ->
                                keys.contains(key)
                                    && (!AMBIGUOUS.contains(key) || key.length() == 1)))
            .count()
        >= 2;
  }

  /**
   * Returns where an event has what another logger would have under this key, or an empty string.
   */
  static String translate(String key) {
    if (key.equals("error")) {
      return "err";
    }
    if (key.equals("@mt")) {
      return MESSAGE.found; // A template with no holes is not kept beside its message.
    }
    return key.equals("duration")
        ? DURATION.found
        : AMBIGUOUS.contains(key)
            ? ""
            : Stream.of(values())
                .filter(role -> role.keys.contains(key) && !role.found.equals(key))
                .map(role -> role.found)
                .findFirst()
                .orElse("");
  }
}
