package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Child;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code TLOG_SKIP} for tlog's own spans. */
class SkipTest {
  @TempDir Path folder;

  static final class Service {
    private Service() {}

    public static void main(String[] arguments) {
      serve(Tlog.start("GET", "url.path", "/actuator/health", "port", 9090), "health");
      serve(Tlog.start("heartbeat"), "beat");
      serve(
          Tlog.span("GET")
              .continueFrom(
                  Map.of("traceparent", "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01")
                      ::get)
              .put("url.path", "/orders/7/items")
              .start(),
          "order");
    }

    private static void serve(Span request, String name) {
      try (request;
          Span child = Tlog.start("heartbeat", "of", name)) {
        child.info(name);
        Tlog.counter("served", "").observe(1);
        child.inject(
            (header, value) ->
                System.out.print(value.endsWith("1") || value.endsWith("3") ? name + " " : ""));
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      url.path=/actuator/*,name=heartbeat | order
      url.path=/actuator | health beat order
      ' url.path = /*/7/* , port=9090' | beat
      url.path=*s*s*s | health beat order
      name=* |
      """)
  void skipsLocalRootsWithTheirChildrenAndKeepsLogsAndMetrics(String rules, String kept)
      throws Exception {
    List<String> names = kept == null ? List.of() : List.of(kept.split(" "));
    Path file = folder.resolve("app.tlog");
    Child service = Child.of(Service.class).env("TLOG_OUTPUT", file).env("TLOG_SKIP", rules).run();
    List<Event> events = EventReader.readAll(file);
    assertThat(events)
        .filteredOn(event -> event.fields().containsKey("of"))
        .extracting(event -> event.fields().get("of"))
        .containsExactlyElementsOf(names);
    assertThat(events)
        .filteredOn(event -> event.kind() == Event.Kind.SPAN_FINISH)
        .hasSize(2 * names.size());
    assertThat(events)
        .filteredOn(event -> event.kind() == Event.Kind.LOG)
        .hasSize(3)
        .noneMatch(log -> log.traceId().isEmpty());
    assertThat(events).extracting(Event::message).contains("served");
    assertThat(service.out().strip())
        .as("sampled in the headers")
        .isEqualTo(String.join(" ", names));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/actuator/*", "name=", "=x"})
  void mistakeIsANoticeAndSkipsNothing(String rules) throws Exception {
    Child service =
        Child.of(Service.class).env("TLOG_OUTPUT", "discard").env("TLOG_SKIP", rules).run();
    assertThat(service.err())
        .containsOnlyOnce("tlog: ")
        .contains("TLOG_SKIP", "is not a key and a value");
    assertThat(service.out()).isEqualTo("health beat order ");
  }
}
