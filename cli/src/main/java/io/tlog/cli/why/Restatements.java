package io.tlog.cli.why;

import static java.util.Comparator.comparingLong;

import io.tlog.cli.keys.Lookup;
import io.tlog.cli.select.RequestSelection;
import io.tlog.internal.support.Text;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Knows what would only say the selection again, such as the status of a failed request. */
final class Restatements {
  private static final Pattern OF_ERROR =
      Pattern.compile(
          "(.*_)?(err|error|exception)(_(type|code|message|msg|class|kind|name|stack.*))?|level|severity");
  private static final Pattern OF_OUTCOME =
      Pattern.compile(
          "(.*_)?(status|status_?code|status_description|response_code|outcome|result|success|successful|succeeded|ok|failed|failure)");
  private static final Pattern BAD_OUTCOME =
      Pattern.compile("(?is)true|false|ok|[1-5]xx|.*(err|fail|exception|success).*");
  private static final Pattern OF_DURATION =
      Pattern.compile(
          "(.*_)?(duration|elapsed|latency|took|time|slow|ms|millis|nanos|seconds)(_.*)?");
  private static final Pattern OF_RESPONSE =
      Pattern.compile(
          "(.*_)?(response(_body|_content)?_(size|length|bytes)|bytes_sent|(duration|elapsed|latency|took|response_time)(_(ms|us|ns|s|millis|nanos|seconds))?)");
  private static final Pattern OF_ID = Pattern.compile("(.*_)?(id|uuid|pid|port|hash)");

  private final RequestSelection selection;
  private final List<Request> rows;
  private final List<Lookup> keys;
  private final boolean byFailure;
  private final boolean byDuration;

  Restatements(RequestSelection selection, List<Request> rows) {
    this.selection = selection;
    this.rows = rows;
    keys = selection.keys();
    byFailure =
        selection.isByFailure()
            || keys.stream().anyMatch(key -> is(OF_ERROR, key.name) || is(OF_OUTCOME, key.name));
    byDuration =
        selection.isByDuration() || keys.stream().anyMatch(key -> is(OF_DURATION, key.name));
  }

  private static boolean is(Pattern names, String key) {
    return names.matcher(Text.keyword(key.replaceAll("(?<=[a-z])(?=[A-Z])|[.-]", "_"))).matches();
  }

  /** Whether the selection is by how requests went, so that their errors are no news. */
  boolean expectsErrors() {
    return byFailure
        || !selection.searchedTexts().isEmpty()
        || keys.stream().anyMatch(key -> key.means("_m"));
  }

  boolean restates(Observations field) {
    return keys.stream().anyMatch(named -> named.means(field.subject.key()))
        || (byFailure && tellsOfFailure(field))
        || (byDuration && tellsOfDuration(field));
  }

  /** Whether a field says how a request went. That is never a cause, whatever the selection. */
  boolean isOutcome(Observations field) {
    return tellsOfFailure(field) || tellsOfDuration(field) || is(OF_RESPONSE, field.subject.key());
  }

  /** A key's name is not enough: {@code account.status=frozen} may well be the cause. */
  private static boolean tellsOfFailure(Observations field) {
    String key = field.subject.key();
    return is(OF_ERROR, key)
        || (is(OF_OUTCOME, key)
            && field.shareOfDistinct(
                    value -> !(value instanceof String text) || BAD_OUTCOME.matcher(text).matches())
                >= 0.5);
  }

  private boolean tellsOfDuration(Observations field) {
    String key = field.subject.key();
    return is(OF_DURATION, key)
        && (key.endsWith("slow") || risesWith(field.numbers(rows.size()), Request::nanos));
  }

  /**
   * Whether it is the failure of a failed request, or a value with the text that was searched for.
   */
  boolean restates(Trait trait) {
    return (byFailure && trait.subject().equals(Subject.FAILED_REQUEST))
        || (trait.subject().isField()
            && selection.searchedTexts().stream()
                .anyMatch(
                    text ->
                        Text.keyword(String.valueOf(trait.parts().get(0).lowest()))
                            .contains(Text.keyword(text))));
  }

  /** A range of ids means nothing. A sequence number or a time would only tell when it happened. */
  boolean hasNoRanges(Subject field, double[] numbers) {
    long count = DoubleStream.of(numbers).filter(number -> !Double.isNaN(number)).count();
    return is(OF_ID, field.key())
        || (DoubleStream.of(numbers).distinct().count() > Math.min(50, count / 2)
            && risesWith(numbers, Request::start));
  }

  /**
   * Of pairs of rows that are far apart by the measure, nearly all have the numbers in that order.
   */
  private boolean risesWith(double[] numbers, ToLongFunction<Request> measure) {
    int[] sorted =
        IntStream.range(0, numbers.length)
            .filter(row -> !Double.isNaN(numbers[row]))
            .boxed()
            .sorted(comparingLong(row -> measure.applyAsLong(rows.get(row))))
            .mapToInt(row -> row)
            .toArray();
    int gap = sorted.length / 4 + 1;
    long rising =
        IntStream.range(gap, sorted.length)
            .filter(i -> numbers[sorted[i]] > numbers[sorted[i - gap]])
            .count();
    return sorted.length > gap && rising >= 0.95 * (sorted.length - gap);
  }
}
