package io.tlog.jdk;

import io.tlog.Span;
import io.tlog.internal.http.HttpConventions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Ends the spans of the JDK's HTTP client and server. It uses no class of either, because a program
 * may have only one.
 */
final class HttpSpans {
  private HttpSpans() {}

  /** See {@link HttpConventions#describeOutcome}. */
  static void finish(Span span, int status, int firstErrorStatus, @Nullable Throwable error) {
    List<Object> pairs = new ArrayList<>();
    boolean failed =
        HttpConventions.describeOutcome(
            status, firstErrorStatus, error, (key, value) -> Collections.addAll(pairs, key, value));
    if (error != null) {
      Collections.addAll(pairs, "err", error);
    } else if (failed) {
      span.fail("");
    }
    span.finish(pairs.toArray());
  }
}
