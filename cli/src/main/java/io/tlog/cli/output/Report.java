package io.tlog.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.tlog.Sink;
import io.tlog.cli.input.Progress;
import io.tlog.cli.view.Fields;
import io.tlog.cli.view.Spans;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.io.BufferedWriter;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One page that needs no network. Rows are written as they come, as JSON that the page's script
 * reads.
 */
public final class Report implements Sink {
  private final Writer page;
  private final Spans spans = new Spans(this::span);
  private final EventView view = new EventView();
  private final String ending;

  public Report(Path file) throws IOException {
    String script = resource("report.js");
    String[] halves =
        resource("report.html")
            .replace("@STYLE@", resource("report.css"))
            .replace("@HASH@", sha256(script))
            .replace("@SCRIPT@", script)
            .split("@ROWS@", 2);
    page = new BufferedWriter(new OutputStreamWriter(new FileOutputStream(file.toFile()), UTF_8));
    page.write(halves[0]);
    ending = halves[1];
  }

  @Override
  public synchronized void write(byte[] event, int offset, int length) throws IOException {
    spans.add(view.parse(event, offset));
    if (view.kind() == EventView.LOG) {
      row(
          "\"l\"",
          view.has(view.traceKey()) ? quote(Spans.traceOf(view).toString()) : "\"\"",
          id(view.high(Key.SPAN)),
          MappedSpan.timeOfLog(view, 0) / 1e3,
          view.level(),
          quote(Fields.message(view)),
          quote(Fields.service(view)),
          pairs(Fields.detailed(view)));
    }
  }

  private void span(Spans.Paired span) throws IOException {
    Map<String, String> fields = new LinkedHashMap<>();
    span.events().forEach(event -> fields.putAll(Fields.detailed(event)));
    row(
        "\"s\"",
        quote(span.trace().toString()),
        id(span.id()),
        id(span.parent()),
        span.start() / 1e3,
        span.nanos() / 1e3,
        quote(span.name()),
        quote(span.service()),
        span.failed() ? "\"failed\"" : span.unfinished() ? "\"unfinished\"" : "\"\"",
        pairs(fields));
    for (Fields.Line line : span.recordedEvents()) {
      row(
          "\"l\"",
          quote(span.trace().toString()),
          id(span.id()),
          line.time() / 1e3,
          line.level(),
          quote(line.message()),
          quote(span.service()),
          pairs(line.fields()));
    }
  }

  private void row(Object... cells) throws IOException {
    page.write(Stream.of(cells).map(String::valueOf).collect(joining(",", "[", "],\n")));
  }

  private static String id(long id) {
    return id == 0 ? "\"\"" : quote(HexFormat.of().toHexDigits(id));
  }

  private static String pairs(Map<String, String> fields) {
    return fields.entrySet().stream()
        .map(field -> quote(field.getKey()) + "," + quote(field.getValue()))
        .collect(joining(",", "[", "]"));
  }

  /** With no raw less-than sign, no text can end the element that holds it. */
  private static String quote(String text) {
    return '"'
        + String.valueOf(JsonStringEncoder.getInstance().quoteAsString(text))
            .replace("<", "\\u003c")
        + '"';
  }

  @Override
  public synchronized void close() throws IOException {
    try (page) {
      spans.end();
      page.write(ending);
    }
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Report.class.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), UTF_8).replace("\r", "");
    }
  }

  private static String sha256(String text) {
    return Base64.getEncoder().encodeToString(Progress.sha256().digest(text.getBytes(UTF_8)));
  }
}
