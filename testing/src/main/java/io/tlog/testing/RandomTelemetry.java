package io.tlog.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.AttributesBuilder;
import io.opentelemetry.api.common.Value;
import io.opentelemetry.api.logs.LogRecordBuilder;
import io.opentelemetry.api.logs.Severity;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanBuilder;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanId;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.TraceFlags;
import io.opentelemetry.api.trace.TraceId;
import io.opentelemetry.api.trace.TraceState;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.resources.Resource;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Makes the real SDK record all that it can, from a seed. */
public final class RandomTelemetry {
  private static final List<String> WORDS =
      List.of(
          "a",
          "b.c",
          "_t",
          "__m",
          "service",
          "service.name",
          "host.name",
          "_pid",
          "err",
          "level",
          "héllo 世界 😀",
          "line\nbreak",
          "x".repeat(300));
  private final Random random;

  public RandomTelemetry(long seed) {
    random = new Random(seed);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private <T> List<T> some(Supplier<T> maker) {
    return Stream.generate(maker).limit(random.nextInt(5)).toList();
  }

  private String text() {
    return random.nextInt(8) == 0 ? "" : pick(WORDS);
  }

  private long integer() {
    return random.nextLong() >> random.nextInt(64);
  }

  private double real() {
    return pick(
        List.of(0.0, -0.0, 3.0, Double.NaN, Double.NEGATIVE_INFINITY, random.nextGaussian()));
  }

  private long time() {
    return 1_700_000_000_000_000_000L + random.nextInt(1_000_000_000);
  }

  private Value<?> value(int depth) {
    return switch (random.nextInt(depth < 3 ? 8 : 6)) {
      case 0 -> Value.of(text());
      case 1 -> Value.of(integer());
      case 2 -> Value.of(real());
      case 3 -> Value.of(random.nextBoolean());
      case 4 -> Value.of(text().getBytes(UTF_8));
      case 5 -> Value.empty();
      case 6 -> Value.of(this.<Value<?>>some(() -> value(depth + 1)));
      default -> {
        Map<String, Value<?>> members = new LinkedHashMap<>();
        some(this::text).forEach(key -> members.put(key, value(depth + 1)));
        yield Value.of(members);
      }
    };
  }

  private Attributes attributes() {
    AttributesBuilder all = Attributes.builder();
    for (String key : new LinkedHashSet<>(some(() -> pick(WORDS)))) {
      switch (random.nextInt(4)) {
        case 0 -> all.put(AttributeKey.longArrayKey(key), some(this::integer));
        case 1 -> all.put(AttributeKey.stringArrayKey(key), some(this::text));
        default -> all.put(AttributeKey.valueKey(key), value(0));
      }
    }
    return all.build();
  }

  /** A resource takes only short ASCII keys. */
  public Resource resource() {
    return Resource.create(
        attributes().toBuilder().removeIf(key -> !key.getKey().matches("[!-~]{1,255}")).build(),
        "https://example.com/schema");
  }

  private SpanContext context() {
    String trace = TraceId.fromLongs(random.nextLong(), random.nextLong());
    String span = SpanId.fromLong(random.nextLong());
    TraceState state =
        pick(
            List.of(
                TraceState.getDefault(), TraceState.builder().put("b", "2").put("a", "1").build()));
    TraceFlags flags = TraceFlags.fromByte((byte) random.nextInt(4));
    return random.nextBoolean()
        ? SpanContext.create(trace, span, flags, state)
        : SpanContext.createFromRemoteParent(trace, span, flags, state);
  }

  private Context parent() {
    return random.nextBoolean() ? Context.root() : Context.root().with(Span.wrap(context()));
  }

  public void span(OpenTelemetry otel) {
    SpanBuilder builder =
        otel.tracerBuilder(text())
            .setInstrumentationVersion(text())
            .setSchemaUrl(text())
            .build()
            .spanBuilder(text())
            .setParent(parent())
            .setSpanKind(pick(List.of(SpanKind.values())))
            .setStartTimestamp(time(), NANOSECONDS)
            .setAllAttributes(attributes());
    some(this::context).forEach(link -> builder.addLink(link, attributes()));
    Span span = builder.startSpan().setAllAttributes(attributes());
    some(this::text).forEach(name -> span.addEvent(name, attributes(), time(), NANOSECONDS));
    if (random.nextBoolean()) {
      span.updateName(text()).addLink(context()).recordException(new IOException(text()));
    }
    span.setStatus(pick(List.of(StatusCode.values())), text()).end(time(), NANOSECONDS);
  }

  public void log(OpenTelemetry otel) {
    LogRecordBuilder record =
        otel.getLogsBridge()
            .loggerBuilder(text())
            .setInstrumentationVersion(text())
            .build()
            .logRecordBuilder()
            .setContext(parent())
            .setSeverity(pick(List.of(Severity.values())))
            .setSeverityText(text())
            .setEventName(text())
            .setTimestamp(pick(List.of(0L, time())), NANOSECONDS)
            .setAllAttributes(attributes());
    (random.nextInt(5) == 0 ? record : record.setBody(value(0))).emit();
  }

  public void metric(OpenTelemetry otel) {
    Meter meter = otel.meterBuilder(text()).build();
    switch (random.nextInt(6)) {
      case 0 ->
          meter
              .counterBuilder("whole")
              .setUnit("By")
              .setDescription("Help")
              .build()
              .add(random.nextInt(100), attributes(), parent());
      case 1 ->
          meter
              .upDownCounterBuilder("real")
              .ofDoubles()
              .build()
              .add(random.nextGaussian(), attributes(), parent());
      case 2 ->
          meter
              .gaugeBuilder("gauge")
              .build()
              .set(pick(List.of(0.0, 2.0, 0.1)), attributes(), parent());
      case 3 ->
          meter
              .gaugeBuilder("whole_gauge")
              .ofLongs()
              .build()
              .set(integer(), attributes(), parent());
      default ->
          meter
              .histogramBuilder(pick(List.of("explicit", "exponential")))
              .build()
              .record(
                  random.nextInt(3) * random.nextDouble(1000),
                  pick(List.of(Attributes.empty(), attributes())),
                  parent());
    }
  }
}
