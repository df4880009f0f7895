package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code OTEL_PROPAGATORS} with no SDK. */
class PropagatorsTest {
  private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
  private static final String PARENT = "00f067aa0ba902b7";

  /** Continues from the headers in its arguments, and prints those that it would send on. */
  static final class Hop {
    private Hop() {}

    public static void main(String[] arguments) {
      Map<String, String> received = new HashMap<>();
      for (String header : arguments) {
        received.put(
            header.substring(0, header.indexOf('=')), header.substring(header.indexOf('=') + 1));
      }
      try (Span span = Tlog.span("hop").continueFrom(received::get).start()) {
        Map<String, String> sent = new TreeMap<>();
        span.inject(sent::put);
        System.out.print(sent.toString().replace(span.spanId(), "SPAN").replace(TRACE, "TRACE"));
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      b3multi | x-b3-traceid=TRACE x-b3-spanid=PARENT x-b3-sampled=1 | {X-B3-Sampled=1, X-B3-SpanId=SPAN, X-B3-TraceId=TRACE}
      b3 | b3=TRACE-PARENT-0 | {b3=TRACE-SPAN-0}
      jaeger | uber-trace-id=TRACE:PARENT:0:1 | {uber-trace-id=TRACE:SPAN:0:1}
      B3, tracecontext,baggage | b3=TRACE-PARENT-1 traceparent=bad baggage=a=b | {b3=TRACE-SPAN-1, baggage=a=b, traceparent=00-TRACE-SPAN-01}
      tracecontext | traceparent=00-TRACE-PARENT-01 baggage=a=b | {traceparent=00-TRACE-SPAN-01}
      none | traceparent=00-TRACE-PARENT-01 | {}
      """)
  void readsAndWritesTheNamedFormats(String names, String received, String sent) throws Exception {
    Child hop =
        Child.of(
                Hop.class,
                (Object[]) received.replace("TRACE", TRACE).replace("PARENT", PARENT).split(" "))
            .env("TLOG_OUTPUT", "discard")
            .env("OTEL_PROPAGATORS", names)
            .run();
    assertThat(hop.out()).isEqualTo(sent);
    assertThat(hop.err()).isEmpty();
  }
}
