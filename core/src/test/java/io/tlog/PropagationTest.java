package io.tlog;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules by which {@code baggage} and {@code tracestate} are passed on. */
class PropagationTest {
  private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
  private static final String TRACEPARENT = "00-" + TRACE + "-00f067aa0ba902b7-01";
  private final Recorded events = new Recorded();
  private final RootLogger log = events.builder().build();

  private Span continued(Map<String, String> headers) {
    return log.span("serve").continueFrom(headers::get).start();
  }

  /** Returns the header that the span sends, or "none". */
  private static String sent(Span span, String name) {
    Map<String, String> headers = new HashMap<>();
    span.inject(headers::put);
    return headers.getOrDefault(name, "none");
  }

  private String passedOn(String name, String value) {
    try (Span span = continued(Map.of("traceparent", TRACEPARENT, name, value))) {
      assertThat(span.traceId()).isEqualTo(TRACE);
      return sent(span, name);
    }
  }

  private String baggageOfChild() {
    return log.call("child", child -> sent(child, "baggage"));
  }

  private static String members(int count) {
    return IntStream.range(0, count).mapToObj(i -> "k" + i + "=v").collect(joining(","));
  }

  @ParameterizedTest
  @CsvSource({
    "traceparent," + TRACEPARENT,
    "traceparent,junk",
    "Traceid," + TRACE,
    "Traceid,junk",
    "unrelated,header"
  })
  void baggageReachesEverythingBelowTheSpan(String name, String value) {
    Span span = continued(Map.of(name, value, "baggage", "user=ann"));
    try (span) {
      assertThat(events.named("serve").parentSpanId().isEmpty()).isEqualTo(!value.contains(TRACE));
      assertThat(sent(span, "baggage")).isEqualTo("user=ann");
      assertThat(sent(span.v("off"), "baggage")).isEqualTo("user=ann");
      assertThat(log.<String, RuntimeException>call("middle", middle -> baggageOfChild()))
          .isEqualTo("user=ann");
      assertThat(CompletableFuture.supplyAsync(Tlog.wrapSupplier(this::baggageOfChild)).join())
          .isEqualTo("user=ann");
      try (Span apart = log.span("apart").newTrace().link(span.context()).start()) {
        assertThat(sent(apart, "baggage")).isEqualTo("none");
      }
    }
    try (Span.Scope scope = span.attach()) {
      assertThat(sent(Tlog.currentSpan(), "baggage")).isEqualTo("user=ann");
      assertThat(baggageOfChild()).isEqualTo("user=ann");
    }
    try (Span later = log.span("later").parent(span.context()).start()) {
      assertThat(sent(later, "baggage")).isEqualTo("user=ann");
    }
    try (Span next = continued(Map.of())) {
      assertThat(sent(next, "baggage")).isEqualTo("none");
    }
  }

  @Test
  void extractedContextCarriesBaggageButBaggageAloneIsNoContext() {
    SpanContext context =
        SpanContext.extract(Map.of("traceparent", TRACEPARENT, "baggage", "a=1")::get)
            .orElseThrow();
    try (Span span = log.span("s").parent(context).start()) {
      assertThat(sent(span, "baggage")).isEqualTo("a=1");
    }
    assertThat(SpanContext.extract(Map.of("baggage", "a=1")::get)).isEmpty();
  }

  @Test
  void lookupThatThrowsForBaggageKeepsTheParent() {
    Map<String, String> headers = Map.of("traceparent", TRACEPARENT, "tracestate", "a=1");
    assertThat(SpanContext.extract(name -> Objects.requireNonNull(headers.get(name))))
        .map(SpanContext::traceId)
        .contains(TRACE);
  }

  @Test
  void baggageIsInNoEvent() {
    ByteArrayOutputStream written = new ByteArrayOutputStream();
    Logger raw = Tlog.builder().sink(written::write).build();
    Map<String, String> headers = Map.of("traceparent", TRACEPARENT, "baggage", "user=hunter2");
    try (Span span = raw.span("serve").continueFrom(headers::get).start()) {
      raw.info("inside");
      raw.span("linked").link(span.context()).start().close();
    }
    assertThat(written.toString(StandardCharsets.ISO_8859_1))
        .contains("serve", "inside", "linked")
        .doesNotContain("hunter2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a=", "a=b=c", "a=1,a=2", "a=1;p;q=2", "a=%E2%82%ac", "!#$%&'*+-.^_`|~=:/<{[]}>"})
  void validBaggageIsUnchanged(String header) {
    assertThat(passedOn("baggage", header)).isEqualTo(header);
  }

  @Test
  void optionalSpacesInBaggageAreRemoved() {
    assertThat(passedOn("baggage", " a = 1 ;\tp ; q = 2 ,,\tb=\t")).isEqualTo("a=1;p;q=2,b=");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "key",
        "=v",
        "a b=v",
        "a=b c",
        "a=\"b\"",
        "a=b\\",
        "a=100%",
        "a=%zz",
        "a=b;(p)",
        "a=é",
        "é=a",
        "a=\0",
        "a=\177",
        "a=b\r\nX-Admin:yes",
        "a\r\n=b"
      })
  void badBaggageMemberIsDroppedAlone(String member) {
    assertThat(passedOn("baggage", "x=1," + member + ",y=2")).isEqualTo("x=1,y=2");
    assertThat(passedOn("baggage", member)).isEqualTo("none");
  }

  @Test
  void baggageIsCutToItsLimitsInWholeMembers() {
    assertThat(passedOn("baggage", members(65))).isEqualTo(members(64));
    String full = "a=" + "v".repeat(8190);
    assertThat(passedOn("baggage", full)).isEqualTo(full);
    assertThat(passedOn("baggage", full + "v,b=1")).isEqualTo("b=1");
    String nearlyFull = "a=" + "v".repeat(8186);
    assertThat(passedOn("baggage", nearlyFull + ",b=12,c=1")).isEqualTo(nearlyFull + ",c=1");
    assertThat(passedOn("baggage", "a=1" + ";p".repeat(100_000) + ",b=1")).isEqualTo("b=1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "foo=1,foo=1 | foo=1",
        "foo=1,bar=2,foo=3 | foo=1,bar=2",
        "foo=1,foo= | none",
        "foo=1,BAR=2 | none"
      })
  void tracestateKeepsTheFirstOfARepeatedKey(String received, String expected) {
    assertThat(passedOn("tracestate", received)).isEqualTo(expected);
  }

  @Test
  void tracestateHasAtMost32Members() {
    assertThat(passedOn("tracestate", members(32))).isEqualTo(members(32));
    assertThat(passedOn("tracestate", members(33))).isEqualTo("none");
  }
}
