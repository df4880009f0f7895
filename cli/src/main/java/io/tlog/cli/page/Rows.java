package io.tlog.cli.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.tlog.cli.input.Progress;
import io.tlog.cli.keys.MessageTemplate;
import io.tlog.cli.view.Fields;
import io.tlog.cli.view.MetricSamples;
import io.tlog.cli.view.Spans;
import io.tlog.internal.support.RecentMap;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Writes events as the JSON arrays that the page's script reads, each followed by a comma. Times
 * are in microseconds. {@link RowFields} describes the fields and labels.
 *
 * <pre>
 * ["r", labels, service]                                    for the rows that follow
 * ["s", trace, span, parent, start, length, name, state, fields]
 * ["l", trace, span, time, level, message, fields, template if it is not the message]
 * ["e", ...]                                                the same, for an event that a span recorded
 * ["m", trace, span, time, name, fields, series, kind, unit, sum]
 * ["m", ..., sum, count, min, max, [low, high, count, ...]] for a distribution, as in MetricSamples
 * </pre>
 */
final class Rows {
  /** Takes each row, with the row of its labels before it if they have changed. */
  interface Output {
    void add(String json) throws IOException;
  }

  private final Output output;
  private final Spans spans;
  private final MetricSamples metrics = new MetricSamples();
  private final Map<MetricSamples.Series, String> seriesIds = new RecentMap<>(20_000);
  private final StringBuilder row = new StringBuilder();
  private final Bytes labels = new Bytes(256);
  private byte @Nullable [] writtenLabels;

  Rows(int mostOpenSpans, Output output) {
    this.output = output;
    spans = new Spans(mostOpenSpans, this::span);
  }

  /** Makes the next row say its labels again, for a reader who starts there. */
  void startAfresh() {
    writtenLabels = null;
  }

  void add(EventView event) throws IOException {
    spans.add(event);
    MetricSamples.Sample sample = metrics.add(event);
    long time = MappedSpan.timeOfLog(event, 0);
    if (event.kind() == EventView.LOG) {
      String message = Fields.message(event);
      log("l", event, time, event.level(), message, RowFields.of(event, message));
    } else if (sample != null) {
      sample(event, time, sample);
    }
  }

  void addEarlier(EventView metric) {
    var unused = metrics.add(metric);
  }

  /** Writes a row for a span that is still open. The row at its finish replaces that. */
  void preview(EventView start) throws IOException {
    spans.preview(start);
  }

  void end() throws IOException {
    spans.end();
  }

  private void log(String type, EventView in, long time, int level, String message, String fields)
      throws IOException {
    String template = MessageTemplate.of(message);
    write(
        in,
        type,
        traceOf(in),
        id(in.high(Key.SPAN)),
        time / 1000,
        level,
        message,
        fields,
        template.equals(message) ? "" : template);
  }

  private void span(Spans.Paired span) throws IOException {
    StringJoiner fields = new StringJoiner(String.valueOf(RowFields.PART));
    span.events().forEach(event -> fields.add(RowFields.of(event, span.name())));
    EventView first = span.events().get(0);
    write(
        first,
        "s",
        span.trace().toString(),
        id(span.id()),
        id(span.parent()),
        span.start() / 1000,
        span.nanos() / 1e3,
        span.name(),
        span.failed() ? "failed" : span.unfinished() ? "unfinished" : "",
        fields.toString());
    for (Fields.Line line : span.recordedEvents()) {
      log("e", first, line.time(), line.level(), line.message(), RowFields.of(line.fields()));
    }
  }

  private void sample(EventView event, long time, MetricSamples.Sample sample) throws IOException {
    MetricSamples.Series series = sample.series();
    List<Object> cells =
        new ArrayList<>(
            List.of(
                "m",
                traceOf(event),
                id(event.high(Key.SPAN)),
                time / 1000,
                series.name(),
                RowFields.of(event, series.name()),
                seriesIds.computeIfAbsent(series, Rows::digest),
                Text.keyword(series.kind().name()),
                series.unit(),
                sample.sum()));
    if (series.kind() == MetricSamples.Kind.DISTRIBUTION) {
      List<Object> buckets = new ArrayList<>();
      sample
          .buckets()
          .counts()
          .forEach((range, count) -> buckets.addAll(List.of(range.low(), range.high(), count)));
      cells.addAll(List.of(sample.count(), sample.min().value(), sample.max().value(), buckets));
    }
    write(event, cells.toArray());
  }

  /** A series keeps its id even if it was forgotten in between, as it would not with a counter. */
  private static String digest(MetricSamples.Series series) {
    return HexFormat.of()
        .formatHex(Progress.sha256().digest(series.toString().getBytes(UTF_8)), 0, 8);
  }

  private static String traceOf(EventView event) {
    return event.has(event.traceKey()) ? Spans.traceOf(event).toString() : "";
  }

  private void write(EventView event, Object... cells) throws IOException {
    row.setLength(0);
    labels.reset();
    event.copyLabels(labels);
    if (writtenLabels == null
        || !Arrays.equals(
            writtenLabels, 0, writtenLabels.length, labels.array(), 0, labels.size())) {
      writtenLabels = labels.toArray();
      append("r", RowFields.ofLabels(event), Fields.service(event));
    }
    append(cells);
    // With no raw less-than sign, no text can end the element that holds it.
    output.add(row.toString().replace("<", "\\u003c"));
  }

  private void append(Object... cells) {
    appendValue(Arrays.asList(cells));
    row.append(",\n");
  }

  /** JSON has no infinity and no NaN, so those go as strings. */
  private void appendValue(Object value) {
    if (value instanceof List<?> list) {
      row.append('[');
      for (int i = 0; i < list.size(); i++) {
        row.append(i == 0 ? "" : ",");
        appendValue(list.get(i));
      }
      row.append(']');
    } else if (value instanceof String
        || (value instanceof Double number && !Double.isFinite(number))) {
      JsonStringEncoder.getInstance().quoteAsString(value.toString(), row.append('"'));
      row.append('"');
    } else {
      row.append(value);
    }
  }

  private static String id(long id) {
    return id == 0 ? "" : HexFormat.of().toHexDigits(id);
  }
}
