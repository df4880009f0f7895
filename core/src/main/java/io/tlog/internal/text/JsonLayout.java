package io.tlog.internal.text;

import io.tlog.internal.wire.Key;
import java.util.List;

/**
 * The table of JSON layouts that other products read. A layout is a list of columns, each of which
 * names a key and the part of an event that goes there; {@link LayoutFormat} writes any of them. A
 * column whose part an event lacks is left out of the line.
 */
@SuppressWarnings("ImmutableEnumChecker") // The lists come from List.of.
public enum JsonLayout {
  ECS(
      false,
      of("@timestamp", Part.TIME_IN_MILLIS),
      of("log.level", Part.LEVEL, "TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"),
      of("message", Part.MESSAGE),
      of("ecs.version", Part.CONSTANT, "1.2.0"),
      of("service.name", Part.LABEL, "service.name", "service"),
      of("service.version", Part.LABEL, "service.version", "version"),
      of("event.dataset", Part.LABEL, "event.dataset", "service.name", "service"),
      of("host.hostname", Part.LABEL, "_hostname"),
      copy("process.thread.name", Key.THREAD),
      copy("log.logger", Key.LOGGER),
      of("trace.id", Part.TRACE_ID),
      of("span.id", Part.SPAN_ID),
      of("parent.id", Part.PARENT_ID),
      of("event.action", Part.KIND),
      copy("event.duration", Key.ELAPSED),
      of("event.outcome", Part.OUTCOME),
      copy("event.reason", Key.STATUS, "message"),
      copy("metric.value", Key.VALUE),
      copy("metric.point", Key.POINT),
      copy("metric.unit", Key.DESCRIPTOR, "unit"),
      of("log.origin.file.name", Part.CALLER_FILE),
      copy("log.origin.file.line", Key.CALLER, "l"),
      of("log.origin.function", Part.CALLER_METHOD),
      copy("tags", Key.TAGS),
      copy("body", Key.BODY),
      copy("truncated", Key.CUT),
      of("error.type", Part.ERROR_TYPE),
      of("error.message", Part.ERROR_MESSAGE),
      of("error.stack_trace", Part.STACK_TRACE)),

  LOGSTASH(
      false,
      of("@timestamp", Part.TIME),
      of("@version", Part.CONSTANT, "1"),
      of("message", Part.MESSAGE),
      copy("logger_name", Key.LOGGER),
      copy("thread_name", Key.THREAD),
      of("level", Part.LEVEL, "TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"),
      of("level_value", Part.LEVEL_NUMBER, "5000", "10000", "20000", "30000", "40000", "50000"),
      of("trace_id", Part.TRACE_ID),
      of("span_id", Part.SPAN_ID),
      of("parent_span_id", Part.PARENT_ID),
      of("event_kind", Part.KIND),
      copy("duration_ns", Key.ELAPSED),
      of("outcome", Part.OUTCOME),
      copy("status_message", Key.STATUS, "message"),
      copy("metric_value", Key.VALUE),
      copy("metric_point", Key.POINT),
      copy("metric_unit", Key.DESCRIPTOR, "unit"),
      of("caller_class_name", Part.CALLER_CLASS),
      of("caller_method_name", Part.CALLER_METHOD),
      of("caller_file_name", Part.CALLER_FILE),
      copy("caller_line_number", Key.CALLER, "l"),
      copy("tags", Key.TAGS),
      copy("body", Key.BODY),
      copy("truncated", Key.CUT),
      of("stack_trace", Part.STACK_TRACE)),

  GCP(
      false,
      of("time", Part.TIME),
      of("severity", Part.LEVEL, "DEBUG", "DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL"),
      of("message", Part.MESSAGE),
      copy("logger", Key.LOGGER),
      copy("thread", Key.THREAD),
      object(
          "serviceContext",
          of("service", Part.LABEL, "service.name", "service"),
          of("version", Part.LABEL, "service.version", "version")),
      of("logging.googleapis.com/trace", Part.TRACE_IN_PROJECT),
      of("logging.googleapis.com/spanId", Part.SPAN_ID),
      of("logging.googleapis.com/trace_sampled", Part.SAMPLED),
      of("parent_span_id", Part.PARENT_ID),
      of("event_kind", Part.KIND),
      copy("duration_ns", Key.ELAPSED),
      of("outcome", Part.OUTCOME),
      copy("status_message", Key.STATUS, "message"),
      copy("metric_value", Key.VALUE),
      copy("metric_point", Key.POINT),
      copy("metric_unit", Key.DESCRIPTOR, "unit"),
      object(
          "logging.googleapis.com/sourceLocation",
          copy("file", Key.CALLER, "f"),
          of("line", Part.CALLER_LINE_AS_TEXT),
          copy("function", Key.CALLER, "n")),
      copy("tags", Key.TAGS),
      copy("body", Key.BODY),
      copy("truncated", Key.CUT),
      of("stack_trace", Part.STACK_TRACE)),

  GELF(
      true,
      of("version", Part.CONSTANT, "1.1"),
      of("host", Part.HOST, "_hostname"),
      of("short_message", Part.MESSAGE, "(no message)"),
      of("full_message", Part.MESSAGE_AND_STACK_TRACE),
      of("timestamp", Part.TIME_IN_SECONDS),
      of("level", Part.LEVEL_NUMBER, "7", "7", "6", "4", "3", "2"),
      of("_level_name", Part.LEVEL, "TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"),
      copy("_logger_name", Key.LOGGER),
      copy("_thread_name", Key.THREAD),
      of("_trace_id", Part.TRACE_ID),
      of("_span_id", Part.SPAN_ID),
      of("_parent_span_id", Part.PARENT_ID),
      of("_event_kind", Part.KIND),
      copy("_duration_ns", Key.ELAPSED),
      of("_outcome", Part.OUTCOME),
      copy("_status_message", Key.STATUS, "message"),
      copy("_metric_value", Key.VALUE),
      copy("_metric_point", Key.POINT),
      copy("_metric_unit", Key.DESCRIPTOR, "unit"),
      of("_file", Part.CALLER_FILE),
      copy("_line", Key.CALLER, "l"),
      copy("_function", Key.CALLER, "n"),
      of("_tags", Part.JOINED_TAGS),
      copy("_body", Key.BODY),
      copy("_truncated", Key.CUT),
      of("_error_type", Part.ERROR_TYPE),
      of("_error_message", Part.ERROR_MESSAGE));

  /** What a column holds. Some parts take words from the table. */
  enum Part {
    /** The one word. */
    CONSTANT,
    /** The one word, which is a number. */
    NUMBER,
    /** The one word, which may need escapes. */
    TEXT,
    /** A built-in key's value, or the member of it that a word names. */
    COPY,
    /** The column's members; nothing if they are all absent. */
    OBJECT,
    /** The first label that a word names, which is then not repeated among the fields. */
    LABEL,
    /** A label that stays among the fields too. */
    LABEL_AGAIN,
    /** As a label, or else the machine's name. */
    HOST,
    /** One word for each level, from trace to fatal. */
    LEVEL,
    LEVEL_NUMBER,
    /** A word stands in for a blank message. */
    MESSAGE,
    TIME,
    LOCAL_TIME,
    TIME_IN_MILLIS,
    TIME_IN_SECONDS,
    TRACE_ID,
    TRACE_IN_PROJECT,
    SPAN_ID,
    PARENT_ID,
    SAMPLED,
    KIND,
    OUTCOME,
    CALLER_CLASS,
    CALLER_METHOD,
    CALLER_FILE,
    CALLER_LINE_AS_TEXT,
    JOINED_TAGS,
    SORTED_TAGS,
    ERROR_TYPE,
    ERROR_MESSAGE,
    ERROR_MESSAGE_OR_NULL,
    STACK_TRACE,
    MESSAGE_AND_STACK_TRACE
  }

  /** One key of a line. Only {@link Part#COPY} reads {@code source}. */
  record Column(String name, Part part, Key source, List<String> words, List<Column> members) {}

  /**
   * Whether GELF's rules hold: a field's name is an underscore and then ASCII letters, digits and
   * {@code _.-}, and every value is text or a number.
   */
  final boolean flat;

  final List<Column> columns;

  JsonLayout(boolean flat, Column... columns) {
    this.flat = flat;
    this.columns = List.of(columns);
  }

  static Column of(String name, Part part, String... words) {
    return new Column(name, part, Key.MESSAGE, List.of(words), List.of());
  }

  static Column copy(String name, Key source, String... member) {
    return new Column(name, Part.COPY, source, List.of(member), List.of());
  }

  private static Column object(String name, Column... members) {
    return new Column(name, Part.OBJECT, Key.MESSAGE, List.of(), List.of(members));
  }
}
