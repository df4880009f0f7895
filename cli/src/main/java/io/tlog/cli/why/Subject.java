package io.tlog.cli.why;

/**
 * Something that has a value in a request, such as a field or the number of calls of one span.
 *
 * @param owner the span that it belongs to, with its service; for a label, the service; or else
 *     empty
 */
record Subject(Kind kind, String owner, String key) {
  /** Of two findings that are equally strong, the one of the earlier kind is shown. */
  enum Kind {
    /** A field of the request's own span, or a label of its service. */
    FIELD,
    SPAN_FIELD,
    /** A label of another service that the request went through. */
    LABEL,
    LOG_FIELD,
    /** A pair such as {@code brand=amex} in a message. */
    TEXT_FIELD,
    CALLS,
    /** The mean time of a call that none of its children accounts for. */
    SELF_TIME,
    EXCEPTION,
    MESSAGE,
    /** The name of a failed span that has no failed child. */
    FAILED_SPAN,
    START
  }

  /** The key of a message or an exception that is part of a failure, and was not just noted. */
  static final String FAILURE = "failure";

  /** The failure of the request's own span, with no failed child. */
  static final Subject FAILED_REQUEST = new Subject(Kind.FAILED_SPAN, "request", FAILURE);

  /** A number that is a duration. */
  record Nanos(double count) {}

  boolean isField() {
    return kind.compareTo(Kind.TEXT_FIELD) <= 0;
  }

  boolean isTiming() {
    return kind == Kind.CALLS || kind == Kind.SELF_TIME;
  }

  Subject calls() {
    return new Subject(Kind.CALLS, owner, "");
  }

  /** Returns a value as a number, or NaN if it is text. */
  static double numberOf(Object value) {
    return value instanceof Double number
        ? number
        : value instanceof Nanos nanos ? nanos.count : Double.NaN;
  }
}
