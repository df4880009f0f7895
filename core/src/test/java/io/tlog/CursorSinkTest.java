package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.spi.CursorSink;
import io.tlog.spi.EventCursor;
import io.tlog.spi.NonLoggingSink;
import io.tlog.spi.ValueView;
import io.tlog.testing.Allocation;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CursorSinkTest {
  private static final class Totals implements CursorSink, NonLoggingSink {
    final StringBuilder path = new StringBuilder();
    long gets;
    long status;
    double ratio;

    @Override
    public void write(EventCursor event) {
      while (event.nextField()) {
        if (event.key().is("method")) {
          gets += event.value().is("GET") && event.message().is("served") ? 1 : 0;
        } else if (event.key().is("path")) {
          path.setLength(0);
          event.value().appendTo(path);
        } else if (event.key().is("status")) {
          status = event.value().asLong();
        } else {
          ratio = event.value().asDouble();
        }
      }
    }
  }

  @Test
  void readsFourFieldsWithNoAllocation() {
    Totals totals = new Totals();
    Logger log = Tlog.builder().sink(totals).build();
    assertThat(
            Allocation.perCall(
                () ->
                    log.at(Level.INFO)
                        .put("method", "GET")
                        .put("path", "/café")
                        .put("status", 200)
                        .put("ratio", 0.25)
                        .log("served"),
                0))
        .isZero();
    assertThat(totals.gets).isPositive();
    assertThat(totals.path + " " + totals.status + " " + totals.ratio).isEqualTo("/café 200 0.25");
  }

  @Test
  void agreesWithTheDecodedEvent() {
    List<List<Object>> read = new ArrayList<>();
    CursorSink sink =
        event -> {
          Map<String, Object> fields = new LinkedHashMap<>();
          while (event.nextField()) {
            fields.put(event.key().toString(), event.value().toObject());
          }
          Map<String, Object> labels = new LinkedHashMap<>();
          while (event.nextLabel()) {
            labels.put(event.key().toString(), event.value().toObject());
          }
          read.add(
              List.of(
                  event.kind(),
                  event.level(),
                  Instant.ofEpochSecond(0, event.epochNanos()),
                  event.message().type() == ValueView.Type.NULL ? "" : event.message().toString(),
                  new Id(event.traceIdHigh(), event.traceIdLow()).toString(),
                  HexFormat.of().toHexDigits(event.spanId()),
                  event.elapsedNanos(),
                  event.failed(),
                  fields,
                  labels,
                  event.toEvent().toString()));
        };
    Recorded events = new Recorded();
    Logger log = events.builder().sink(sink).labels("service", "shop", "_pid", 7).build();
    try (Span span = log.start("span", "list", List.of(1, "two"))) {
      span.warn(
          "😀",
          "_t",
          "mine",
          "yes",
          true,
          "none",
          null,
          "took",
          Duration.ofMillis(3),
          "password",
          "x",
          "n",
          -1);
      span.counter("orders", "").observe(1, "real", 0.5);
      span.finish(new IOException("why"));
    }
    assertThat(read)
        .hasSize(4)
        .isEqualTo(
            events.all().stream()
                .map(
                    event ->
                        List.<Object>of(
                            event.kind(),
                            event.level(),
                            event.time().orElseThrow(),
                            event.message(),
                            event.traceId(),
                            event.spanId(),
                            event.elapsed().orElse(Duration.ZERO).toNanos(),
                            event.failed(),
                            event.fields(),
                            event.labels(),
                            event.toString()))
                .toList());
  }

  @Test
  void comparesWholeStringsOnly() {
    List<Boolean> answers = new ArrayList<>();
    CursorSink sink =
        event ->
            Stream.of("é😀", "é", "é😀!", "e😀", "")
                .forEach(text -> answers.add(event.message().is(text)));
    Tlog.builder().sink(sink).build().info("é😀");
    assertThat(answers).containsExactly(true, false, false, false, false);
  }
}
