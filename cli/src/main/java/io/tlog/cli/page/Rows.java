package io.tlog.cli.page;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.tlog.cli.view.Fields;
import io.tlog.cli.view.MetricSamples;
import io.tlog.cli.view.Spans;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes events as the JSON arrays that the page's script reads, each followed by a comma. Times
 * are in microseconds. Fields are one string, with a unit separator around each key, which the
 * browser holds and searches far more cheaply than a list.
 *
 * <pre>
 * ["r", labels, service]                                    for the rows that follow
 * ["s", trace, span, parent, start, length, name, state, fields]
 * ["l", trace, span, time, level, message, fields]
 * ["m", time, name, kind, unit, fields, sum, count]         what it adds, as in MetricSamples
 * </pre>
 */
final class Rows {
  private static final char SEPARATOR = '\u001f';

  /** Takes each row, with the row of its labels before it if they have changed. */
  interface Output {
    void add(String json) throws IOException;
  }

  private final Output output;
  private final Spans spans;
  private final MetricSamples metrics = new MetricSamples();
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
      log(
          event,
          new Fields.Line(time, event.level(), Fields.message(event), Fields.detailed(event)));
    } else if (sample != null && Double.isFinite(sample.sum())) {
      write(
          event,
          "m",
          time / 1000,
          sample.series().name(),
          Text.keyword(sample.series().kind().name()),
          sample.series().unit(),
          joined(Fields.brief(event)),
          sample.sum(),
          sample.count());
    }
  }

  /** Writes a row for a span that is still open. The row at its finish replaces that. */
  void preview(EventView start) throws IOException {
    spans.preview(start);
  }

  void end() throws IOException {
    spans.end();
  }

  private void log(EventView in, Fields.Line log) throws IOException {
    write(
        in,
        "l",
        in.has(in.traceKey()) ? Spans.traceOf(in).toString() : "",
        id(in.high(Key.SPAN)),
        log.time() / 1000,
        log.level(),
        log.message(),
        joined(log.fields()));
  }

  private void span(Spans.Paired span) throws IOException {
    Map<String, String> fields = new LinkedHashMap<>();
    span.events().forEach(event -> fields.putAll(Fields.detailed(event)));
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
        joined(fields));
    for (Fields.Line line : span.recordedEvents()) {
      log(first, line);
    }
  }

  private void write(EventView event, Object... cells) throws IOException {
    row.setLength(0);
    labels.reset();
    event.copyLabels(labels);
    if (writtenLabels == null
        || !Arrays.equals(
            writtenLabels, 0, writtenLabels.length, labels.array(), 0, labels.size())) {
      writtenLabels = labels.toArray();
      append("r", joined(Fields.labels(event)), Fields.service(event));
    }
    append(cells);
    // With no raw less-than sign, no text can end the element that holds it.
    output.add(row.toString().replace("<", "\\u003c"));
  }

  private void append(Object... cells) {
    char before = '[';
    for (Object cell : cells) {
      row.append(before);
      before = ',';
      if (cell instanceof String text) {
        JsonStringEncoder.getInstance().quoteAsString(text, row.append('"'));
        row.append('"');
      } else {
        row.append(cell);
      }
    }
    row.append("],\n");
  }

  private static String id(long id) {
    return id == 0 ? "" : HexFormat.of().toHexDigits(id);
  }

  /** A separator in users' text becomes the character that pictures it. */
  private static String joined(Map<String, String> fields) {
    StringBuilder text = new StringBuilder();
    fields.forEach(
        (key, value) ->
            text.append(SEPARATOR)
                .append(key.replace(SEPARATOR, '␟'))
                .append(SEPARATOR)
                .append(value.replace(SEPARATOR, '␟')));
    return text.toString();
  }
}
