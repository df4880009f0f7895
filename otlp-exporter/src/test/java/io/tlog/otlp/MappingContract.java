package io.tlog.otlp;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import com.google.protobuf.ByteString;
import io.opentelemetry.proto.logs.v1.LogRecord;
import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.LoggerBuilder;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.SpanContext;
import io.tlog.SpanKind;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a backend must get for calls of the tlog API, whichever route they take. */
abstract class MappingContract {
  private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
  private static final String PARENT = "00f067aa0ba902b7";
  private Backend backend;
  private RootLogger root;
  private Logger log;

  abstract Protocol protocol();

  /** Finishes the logger, with logs going both as records and as span events. */
  abstract RootLogger connect(LoggerBuilder logger, Backend backend);

  void disconnect() {}

  @BeforeEach
  void start() throws IOException {
    backend = new Backend(protocol());
    root = connect(Tlog.builder().caller(true).labels("service", "shop"), backend);
    log = root.named("com.shop.Cart");
  }

  @AfterEach
  void stop() {
    disconnect();
    root.close();
    backend.close();
  }

  private Backend received() {
    assertThat(root.flush()).isTrue();
    return backend;
  }

  @Test
  void startSetAndFinishMakeOneTypedSpan() {
    Span span =
        log.start(
            "checkout",
            "n",
            -1,
            "ratio",
            0.5,
            "ok",
            true,
            "bytes",
            new byte[] {1},
            "list",
            List.of(1, 2),
            "map",
            Map.of("k", List.of("a", 1)),
            "k",
            "first",
            "password",
            "hunter2");
    span.set("k", "second").finish("took", Duration.ofMillis(1), "err", null);
    var sent = Otlp.named(received().spans(), "checkout");
    assertThat(List.of(Otlp.hex(sent.getTraceId()), Otlp.hex(sent.getSpanId())))
        .containsExactly(span.traceId(), span.spanId());
    assertThat(Otlp.toMap(sent.getAttributesList()))
        .hasSize(12)
        .containsKeys("code.function.name", "code.line.number")
        .contains(
            entry("n", -1L),
            entry("ratio", 0.5),
            entry("ok", true),
            entry("bytes", ByteString.copyFrom(new byte[] {1})),
            entry("list", List.of(1L, 2L)),
            entry("map", Map.of("k", List.of("a", 1L))),
            entry("k", "second"),
            entry("password", "<hidden>"),
            entry("took", 1_000_000L),
            entry("code.file.path", "io/tlog/otlp/MappingContract.java"));
    assertThat(sent.getEndTimeUnixNano()).isGreaterThan(sent.getStartTimeUnixNano());
    assertThat(sent.getStatus().getCodeValue()).isZero();
    assertThat(backend.resourceSpans().get(0).getScopeSpans(0).getScope().getName())
        .isEqualTo("com.shop.Cart");
    assertThat(Otlp.toMap(backend.resourceSpans().get(0).getResource().getAttributesList()))
        .containsEntry("service.name", "shop");
  }

  @Test
  void noKeyIsEmptyOrRepeated() {
    Map<Object, String> map = new LinkedHashMap<>();
    map.put(1, "first");
    map.put("1", "last");
    log.info("m", "", 1);
    log.info("m", "map", map);
    assertThat(Otlp.toMap(received().logs().get(0).getAttributesList()))
        .containsEntry("!BADKEY()", 1L);
    assertThat(Otlp.toMap(backend.logs().get(1).getAttributesList()))
        .containsEntry("map", Map.of("1", "last"));
  }

  @Test
  void anyValueUnderErrFailsASpanButNotUnderAnotherKey() {
    log.start("text").finish("err", "timeout");
    log.start("number").set("err", 504).close();
    log.start("other").finish("error_count", 1);
    assertThat(received().spans())
        .extracting(
            span -> span.getName(),
            span -> span.getStatus().getCodeValue(),
            span -> span.getStatus().getMessage())
        .containsExactlyInAnyOrder(
            tuple("text", 2, "timeout"), tuple("number", 2, "504"), tuple("other", 0, ""));
  }

  @Test
  void errorIsAStatusAndAnEvent() {
    log.start("failed").finish("err", new IOException("reset"));
    var sent = Otlp.named(received().spans(), "failed");
    assertThat(sent.getStatus().getCode().name() + " " + sent.getStatus().getMessage())
        .isEqualTo("STATUS_CODE_ERROR java.io.IOException: reset");
    assertThat(sent.getEvents(0).getName()).isEqualTo("exception");
    assertThat(Otlp.toMap(sent.getEvents(0).getAttributesList()))
        .contains(
            entry("exception.type", "java.io.IOException"), entry("exception.message", "reset"))
        .containsKey("exception.stacktrace");
  }

  @Test
  void kindLinksStatusAndRemoteParentCanBeSet() {
    log.span("served")
        .kind(SpanKind.SERVER)
        .continueFrom(
            Map.of("traceparent", "00-" + TRACE + "-" + PARENT + "-01", "tracestate", "a=1,b=2")
                ::get)
        .link(SpanContext.of("1".repeat(32), "2".repeat(16), true), "why", "batch")
        .start()
        .succeed()
        .close();
    var sent = Otlp.named(received().spans(), "served");
    assertThat(
            List.of(
                sent.getKind().name(),
                sent.getStatus().getCode().name(),
                Otlp.hex(sent.getTraceId()),
                Otlp.hex(sent.getParentSpanId()),
                sent.getTraceState(),
                sent.getFlags()))
        .isEqualTo(List.of("SPAN_KIND_SERVER", "STATUS_CODE_OK", TRACE, PARENT, "a=1,b=2", 0x301));
    assertThat(Otlp.hex(sent.getLinks(0).getSpanId())).isEqualTo("2".repeat(16));
    assertThat(Otlp.toMap(sent.getLinks(0).getAttributesList()))
        .containsOnly(entry("why", "batch"));
  }

  @Test
  void logsAreRecordsAndSpanEvents() {
    try (Span span = log.start("span")) {
      Stream.of(Level.values()).forEach(level -> log.at(level).put("n", 1).log(level.name()));
      assertThat(received().logs())
          .extracting(LogRecord::getSeverityNumberValue)
          .containsExactly(1, 5, 9, 13, 17, 21);
      assertThat(backend.logs())
          .allMatch(
              record ->
                  record.getBody().getStringValue().equals(record.getSeverityText())
                      && Otlp.hex(record.getTraceId()).equals(span.traceId())
                      && Otlp.hex(record.getSpanId()).equals(span.spanId()));
    }
    assertThat(received().spans().get(0).getEventsList())
        .hasSize(6)
        .last()
        .satisfies(
            event -> {
              assertThat(event.getName()).isEqualTo("FATAL");
              assertThat(Otlp.toMap(event.getAttributesList()))
                  .contains(entry("level", "fatal"), entry("n", 1L));
            });
  }

  @Test
  void unsampledSpanStaysButItsLogsKeepTheirTrace() {
    try (Span span = log.span("unsampled").parent(SpanContext.of(TRACE, PARENT, false)).start();
        Span child = log.start("child")) {
      log.info("kept");
      assertThat(child.context().isSampled()).isFalse();
    }
    assertThat(received().spans()).isEmpty();
    assertThat(backend.logs())
        .extracting(record -> Otlp.hex(record.getTraceId()), LogRecord::getFlags)
        .containsExactly(tuple(TRACE, 0));
  }

  @Test
  void spanKeeps128Events() {
    for (int count : List.of(128, 129)) {
      log.run("" + count, span -> IntStream.range(0, count).forEach(i -> span.info("m")));
    }
    assertThat(received().spans())
        .extracting(span -> span.getEventsCount() + "+" + span.getDroppedEventsCount())
        .containsExactly("128+0", "128+1");
  }

  @Test
  void metricsAreAggregatedWithExemplars() {
    Span span = log.start("span");
    for (int value : List.of(2, 3)) {
      log.counter("counter", "Help").unit("By").observe(value, "region", "eu");
      log.gauge("gauge", "").observe(value);
      log.summary("summary", "").observe(value);
    }
    span.close();
    var sent =
        received().metrics().stream().collect(toMap(metric -> metric.getName(), metric -> metric));
    var sum = sent.get("counter").getSum().getDataPoints(0);
    assertThat(
            List.of(
                sent.get("counter").getDescription(),
                sent.get("counter").getUnit(),
                sum.getAsDouble(),
                Otlp.toMap(sum.getAttributesList()),
                Otlp.hex(sum.getExemplars(0).getSpanId())))
        .isEqualTo(List.of("Help", "By", 5.0, Map.of("region", "eu"), span.spanId()));
    assertThat(sent.get("gauge").getGauge().getDataPoints(0).getAsDouble()).isEqualTo(3);
    assertThat(sent.get("summary").getHistogram().getDataPoints(0).getSum()).isEqualTo(5);
  }
}
