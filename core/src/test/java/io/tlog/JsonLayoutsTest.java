package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.tlog.testing.Allocation;
import io.tlog.testing.Child;
import io.tlog.testing.MovableClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonLayoutsTest {
  private static final List<String> LAYOUTS =
      List.of(
          "ecs",
          "logstash",
          "gcp",
          "gelf",
          "ecs&keys=boot&pid=1",
          "logstash&keys=boot",
          "gelf&keys=boot&pid=1");
  private static final String GOOGLE = "logging.googleapis.com/";

  @TempDir Path folder;

  private List<JsonNode> lines(String format, Consumer<Logger> work) throws IOException {
    Path file = Files.createTempFile(folder, "out", ".json");
    try (RootLogger log =
        Tlog.builder()
            .output(file + "?format=" + format)
            .clock(new MovableClock("2026-01-02T03:04:05.123456789Z", "Europe/Berlin"))
            .idSource(() -> new Id(0x1111111111111111L, 0x2222222222222222L))
            .labels("service", "shop")
            .caller(true)
            .build()) {
      work.accept(log);
    }
    return Files.readAllLines(file).stream().map(StrictJson::parse).toList();
  }

  @Test
  void gcpHasTheSpecialKeys() throws IOException {
    JsonNode line =
        lines(
                "gcp&frames=1",
                log -> {
                  try (Span span = log.start("s")) {
                    span.warn("slow", "err", new IOException("why"));
                  }
                })
            .get(1);
    assertThat(line.get("severity").asText()).isEqualTo("WARNING");
    assertThat(line.get("time").asText()).isEqualTo("2026-01-02T03:04:05.123456789Z");
    assertThat(line.get("thread").asText()).isEqualTo(Thread.currentThread().getName());
    assertThat(line.get("serviceContext")).hasToString("{\"service\":\"shop\"}");
    assertThat(line.get(GOOGLE + "trace").asText()).endsWith("11111111111111112222222222222222");
    assertThat(line.get(GOOGLE + "spanId").asText()).isEqualTo("1111111111111111");
    assertThat(line.get(GOOGLE + "trace_sampled").booleanValue()).isTrue();
    assertThat(line.get(GOOGLE + "sourceLocation").get("line").textValue()).matches("\\d+");
    assertThat(line.get("stack_trace").asText())
        .matches("java.io.IOException: why\n\tat io.tlog.*\n\t... \\d+ frames omitted\n");
    assertThat(line.has("err") || line.has("service")).isFalse();
  }

  static final class Traces {
    public static void main(String[] arguments) {
      Tlog.configure("stdout?format=gcp");
      Tlog.start("s").finish();
    }
  }

  @Test
  void gcpNamesTheProject() throws Exception {
    assertThat(Child.of(Traces.class).env("GOOGLE_CLOUD_PROJECT", "acme").run().out())
        .containsPattern("/trace\":\"projects/acme/traces/[0-9a-f]{32}\"");
  }

  @Test
  void gelfIsFlatAndLegal() throws IOException {
    List<JsonNode> lines =
        lines(
            "gelf",
            log -> {
              log.tags("a", "b")
                  .error(" ", "id", 7, "ok", true, "none", null, "map", Map.of("k", 1));
              log.info("m", "a b", 1, "a/b", 2, "é", 3, "err", new IOException("why"));
            });
    JsonNode line = lines.get(0);
    assertThat(line.get("version").textValue()).isEqualTo("1.1");
    assertThat(line.get("host").textValue()).isNotBlank();
    assertThat(line.get("short_message").textValue()).isEqualTo("(no message)");
    assertThat(line.get("timestamp").doubleValue()).isEqualTo(1767323045.123456);
    assertThat(line.get("level").intValue()).isEqualTo(3);
    assertThat(line.get("_tags").textValue()).isEqualTo("a,b");
    assertThat(line.get("_id_").intValue()).isEqualTo(7);
    assertThat(line.get("_ok").textValue()).isEqualTo("true");
    assertThat(line.get("_map").textValue()).isEqualTo("{\"k\":1}");
    assertThat(line.has("_id") || line.has("_none")).isFalse();
    assertThat(lines.get(1).get("_a_b_").intValue()).isEqualTo(2);
    assertThat(lines.get(1).get("full_message").asText())
        .startsWith("m\njava.io.IOException: why\n\tat ");
    for (JsonNode each : lines) {
      assertThat(each.fieldNames())
          .toIterable()
          .allMatch(key -> key.matches("version|host|\\w+_message|timestamp|level|_[\\w.-]+"));
      assertThat(each).allMatch(value -> value.isTextual() || value.isNumber());
    }
  }

  @Test
  void fieldsThatCollideAreKept() throws IOException {
    for (String layout : LAYOUTS) {
      JsonNode plain = lines(layout, log -> log.tags("t").info("m")).get(0);
      for (String key : (Iterable<String>) plain::fieldNames) {
        String name = key.replaceFirst("^_", "");
        List<JsonNode> lines =
            lines(
                layout,
                log -> {
                  log.info("m", name, "first");
                  log.tags("t").info("m", name, "first");
                  log.tags("t").info("m", name, "first", name + "_", "second", "", "third");
                });
        assertThat(lines.get(1)).as(key).extracting(JsonNode::asText).contains("first");
        assertThat(lines.get(2)).extracting(JsonNode::asText).contains("first", "second", "third");
      }
    }
  }

  /** Logs the field alone, and beside a name that has to be mended, which takes another path. */
  private List<JsonNode> linesWith(String format, String name, Object value) throws IOException {
    List<JsonNode> lines =
        lines(
            format,
            log -> {
              log.info("m", name, value);
              log.info("m", name, value, "", 1);
              log.info("m", name, value);
            });
    assertThat(lines).hasSize(3);
    return lines;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"host", "short_message", "streams", "gl2_source_node", "_id", "_index", "_ttl"})
  void gelfRepeatsWhatGraylogSkips(String name) throws IOException {
    for (String format : List.of("gelf&host=here", "gelf&host=here&keys=boot")) {
      for (JsonNode line : linesWith(format, name, "mine")) {
        assertThat(line.path("_" + name + "_").asText()).isEqualTo("mine");
        assertThat(line.path("_" + name).asText()).isEqualTo("mine");
        assertThat(line.path("host").asText()).isEqualTo("here");
        assertThat(line.has("_id")).isFalse();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"user", "url", "source", "parent", "file", "labels", "process.thread"})
  void ecsKeepsTheNameOfAFieldSetForObjects(String name) throws IOException {
    for (Object value :
        List.of("mine", 7, true, List.of("a"), ZonedDateTime.parse("2026-01-02T03:04:05+01:00"))) {
      assertThat(linesWith("ecs", name, value))
          .allMatch(line -> !line.has(name) && line.hasNonNull(name + "_"));
    }
    for (Object value : List.of(Map.of("id", 7), List.of(Map.of("id", 7)))) {
      assertThat(linesWith("ecs", name, value))
          .allMatch(line -> line.path(name).findValue("id") != null && !line.has(name + "_"));
    }
    assertThat(linesWith("ecs", name + ".id", 7)).allMatch(line -> line.has(name + ".id"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"_id", "_index", "_source", "_routing", "_version"})
  void ecsRenamesElasticsearchsMetadata(String name) throws IOException {
    for (Object value : List.of("mine", Map.of("id", 7))) {
      assertThat(linesWith("ecs", name, value))
          .allMatch(line -> !line.has(name) && line.hasNonNull(name + "_"));
    }
  }

  @Test
  void gelfRenamesTheMetadataThatGraylogLetsThrough() throws IOException {
    assertThat(linesWith("gelf", "_routing", "mine"))
        .allMatch(line -> !line.has("__routing") && line.has("__routing_"));
  }

  @Test
  void ecsMakesNoObjectOfItsMessage() throws IOException {
    assertThat(linesWith("ecs", "message.id", 7))
        .allMatch(line -> !line.has("message.id") && line.path("message_.id").asInt() == 7);
  }

  @Test
  void renamedFieldDoesNotReplaceAnother() throws IOException {
    assertThat(lines("ecs", log -> log.info("m", "user", "one", "user_", "two")).get(0))
        .extracting(JsonNode::asText)
        .contains("one", "two");
    assertThat(lines("gelf&keys=boot", log -> log.info("m", "_own", "one", "own", "two")).get(0))
        .extracting(JsonNode::asText)
        .containsOnlyOnce("one", "two");
  }

  @Test
  void controlCharactersStayInsideTheirText() throws IOException {
    String odd = "a\n\"\\\0\033[0m\u2028é";
    for (String layout : LAYOUTS) {
      List<JsonNode> lines =
          lines(layout, log -> log.named(odd).info(odd, odd, odd, "err", new IOException(odd)));
      assertThat(lines).hasSize(1);
      assertThat(lines.get(0))
          .filteredOn(value -> value.asText().equals(odd))
          .hasSizeGreaterThan(2);
    }
  }

  @Test
  void spansAndMetricsAreLinesToo() throws IOException {
    for (String layout : LAYOUTS) {
      List<JsonNode> lines =
          lines(
              layout,
              log -> {
                log.start("pay").fail("declined").finish();
                log.counter("orders", "Orders taken").observe(3);
              });
      assertThat(lines.get(0))
          .extracting(JsonNode::asText)
          .contains("pay started", "span_start", "1111111111111111");
      assertThat(lines.get(1))
          .extracting(JsonNode::asText)
          .contains("span failed", "failure", "declined", "1111111111111111");
      assertThat(lines.get(1).fieldNames()).toIterable().anyMatch(key -> key.contains("duration"));
      assertThat(lines.get(2).toString())
          .contains("\"orders\"")
          .containsPattern("metric.value\":3");
    }
  }

  @Test
  void plainLogAllocatesNothing() {
    for (String layout : LAYOUTS) {
      Logger log = Tlog.builder().output("discard?format=" + layout).labels("service", "s").build();
      assertThat(
              Allocation.perCall(
                  () ->
                      log.at(Level.INFO)
                          .put("id", 7)
                          .put("message", "x")
                          .put("ok", true)
                          .put("host", "h")
                          .put("user", "u")
                          .log("m"),
                  0))
          .as(layout)
          .isZero();
    }
  }

  @Test
  void renameIsRefused() {
    assertThatThrownBy(() -> lines("ecs&rename=_m:text", log -> {}))
        .hasMessageContaining("ecs has fixed keys");
  }
}
