package io.tlog.cli.why;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of a request in the sample. Each subject has the value at the same index: a string,
 * a {@link Double} or {@link Subject.Nanos}. A subject may be there with several values.
 */
record Request(
    @Nullable Object id,
    long start,
    long nanos,
    List<Subject> subjects,
    List<Object> values,
    int bytes) {
  /** Returns 0 if the request does not have the subject. */
  double numberOf(Subject subject) {
    int at = subjects.indexOf(subject);
    return at < 0 ? 0 : Subject.numberOf(values.get(at));
  }
}
