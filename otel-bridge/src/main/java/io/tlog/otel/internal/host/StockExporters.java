package io.tlog.otel.internal.host;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.wire.EventView;
import io.tlog.otel.internal.mapping.Backends;
import java.net.URI;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** OpenTelemetry's own OTLP exporters in a host's SDK, and what their backends accept. */
final class StockExporters {
  /** An exporter shows its endpoint only in its text. */
  private static final Pattern ENDPOINT = Pattern.compile("endpoint=(https?://[^\\s,}]+)");

  private static final long PATIENCE_MILLIS = 2000;
  private static final long ASK_AGAIN_NANOS = 60_000_000_000L;

  private final Map<Character, Set<String>> places = new HashMap<>();

  /** The exporter of logs, if it sends to the same backend as all of the spans go to. */
  private @Nullable Object logsBesideSpans;

  private boolean logsAreWrapped;
  private volatile boolean logsArrive;
  private volatile @Nullable Question question;

  /** The result is the SDK's, which may be another class loader's. */
  private record Question(@Nullable Object result, long askedAt) {}

  StockExporters(SdkSurvey sdk) {
    find(sdk, EventView.FINISH, "Span");
    find(sdk, EventView.METRIC, "Metric");
    find(sdk, EventView.LOG, "LogRecord");
  }

  private void find(SdkSurvey sdk, char kind, String signal) {
    Set<String> found = new HashSet<>();
    Stream.concat(
            sdk.named("OtlpHttp" + signal + "Exporter"),
            sdk.named("OtlpGrpc" + signal + "Exporter"))
        .forEach(
            exporter -> {
              Matcher endpoint = ENDPOINT.matcher(exporter.object().toString());
              if (endpoint.find()) {
                String place = Backends.placeOf(URI.create(endpoint.group(1)));
                found.add(place);
                logsAreWrapped |= kind == EventView.LOG && exporter.wrapped();
                if (kind == EventView.LOG && places(EventView.FINISH).equals(Set.of(place))) {
                  logsBesideSpans = exporter.object();
                }
              }
            });
    places.put(kind, Set.copyOf(found));
  }

  /**
   * Whether tlog's events of this kind are left to them. Logs stay with the spans, which they must
   * join for a backend that takes only traces, unless something of the host's stands in front of
   * its exporter.
   */
  boolean deliver(char kind, String place) {
    return places(kind).contains(place)
        && (kind != EventView.LOG || logsAreWrapped || places(EventView.FINISH).contains(place));
  }

  Set<String> places(char kind) {
    return places.getOrDefault(kind, Set.of());
  }

  /**
   * Whether the backend of the spans is known to accept the host's log records, so that a log need
   * not be a span event too. The first call has the host's exporter send an empty request, and
   * calls wait for the answer during the next two seconds. After a failure it is asked again now
   * and then.
   */
  boolean logsArrive() {
    Object exporter = logsBesideSpans;
    if (logsArrive || exporter == null) {
      return logsArrive;
    }
    Question asked = question;
    boolean first = asked == null;
    if (asked == null || System.nanoTime() - asked.askedAt > ASK_AGAIN_NANOS) {
      // Set before the export, which may log. A later question is dated so that nobody waits for
      // it.
      long at = System.nanoTime() - (first ? 0 : MILLISECONDS.toNanos(PATIENCE_MILLIS));
      question = new Question(null, at);
      asked = new Question(SdkSurvey.call(exporter, "export", List.of()), at);
      question = asked;
    }
    Object result = asked.result;
    if (result != null) {
      long left = MILLISECONDS.toNanos(PATIENCE_MILLIS) - (System.nanoTime() - asked.askedAt);
      if (left > 0) {
        SdkSurvey.call(result, "join", left, NANOSECONDS);
      }
      logsArrive = Boolean.TRUE.equals(SdkSurvey.call(result, "isSuccess"));
      if (!logsArrive && Boolean.TRUE.equals(SdkSurvey.call(result, "isDone"))) {
        question = new Question(null, asked.askedAt);
      }
    }
    return logsArrive;
  }
}
