package io.tlog.slf4j;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import ch.qos.logback.core.encoder.Encoder;
import co.elastic.logging.logback.EcsEncoder;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.tlog.Tlog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import net.logstash.logback.encoder.LogstashEncoder;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.MarkerFactory;

/** Makes the same calls to tlog and to Logback with each real encoder, and compares the lines. */
class LayoutOracleTest {
  private static final String NAME = "com.shop.Orders";

  @TempDir Path folder;

  @AfterEach
  void restore() {
    Tlog.configure("discard");
    Tlog.setLabels(Map.of());
    Tlog.setLevels("");
  }

  @Test
  void logstashMatchesItsEncoder() throws IOException {
    LogstashEncoder encoder = new LogstashEncoder();
    encoder.setIncludeCallerData(true);
    encoder.setCustomFields("{\"service\":\"shop\"}");
    compare("logstash", encoder, List.of());
  }

  @Test
  void ecsMatchesItsEncoder() throws IOException {
    EcsEncoder encoder = new EcsEncoder();
    encoder.setServiceName("shop");
    encoder.setIncludeMarkers(true);
    encoder.setIncludeOrigin(true);
    compare("ecs", encoder, List.of("count", "paid")); // It drops SLF4J's key-values.
  }

  private static void calls(org.slf4j.Logger log, Throwable error) {
    log.trace("trace");
    log.debug("debug");
    log.info("took {} ms", 5);
    log.warn("warn");
    log.error("error");
    MDC.put("customer", "ann");
    log.info("with context");
    MDC.clear();
    log.info(MarkerFactory.getMarker("audit"), "marked");
    log.atInfo().addKeyValue("count", 3).addKeyValue("paid", true).log("pairs");
    log.error("failed", error);
  }

  private void compare(String format, Encoder<ILoggingEvent> encoder, List<String> onlyOurs)
      throws IOException {
    Throwable error = new IllegalStateException("outer", new IOException("inner"));
    List<String> theirs = logback(encoder, error);
    Path file = folder.resolve("out.json");
    Tlog.configure(file + "?caller&format=" + format);
    Tlog.setLabels("service", "shop");
    Tlog.setTagFilter("");
    Tlog.setLevels(NAME + "=trace");
    calls(LoggerFactory.getLogger(NAME), error);
    Tlog.flush();
    List<String> ours = Files.readAllLines(file);

    assertThat(ours).hasSize(9).hasSameSizeAs(theirs);
    for (int i = 0; i < ours.size(); i++) {
      Map<String, JsonNode> actual = flatten(ours.get(i));
      Map<String, JsonNode> expected = flatten(theirs.get(i));
      onlyOurs.forEach(actual::remove);
      assertThat(actual.keySet()).as(ours.get(i)).isEqualTo(expected.keySet());
      actual.forEach((key, value) -> assertSame(key, value, expected));
    }
  }

  private static void assertSame(String key, JsonNode value, Map<String, JsonNode> expected) {
    if (key.equals("@timestamp")) {
      assertThat(OffsetDateTime.parse(value.textValue()))
          .isBefore(OffsetDateTime.now(ZoneOffset.UTC).plusMinutes(1));
    } else if (key.endsWith("stack_trace")) {
      // Logback words the frames that a cause shares differently.
      String theirs = requireNonNull(expected.get(key)).textValue();
      assertThat(value.textValue().lines().limit(2)).isEqualTo(theirs.lines().limit(2).toList());
      assertThat(value.textValue()).contains("\nCaused by: java.io.IOException: inner\n");
    } else {
      assertThat(expected).containsEntry(key, value);
    }
  }

  private static List<String> logback(Encoder<ILoggingEvent> encoder, Throwable error) {
    LoggerContext context = new LoggerContext();
    context.setMDCAdapter(MDC.getMDCAdapter());
    encoder.setContext(context);
    encoder.start();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    OutputStreamAppender<ILoggingEvent> appender = new OutputStreamAppender<>();
    appender.setContext(context);
    appender.setEncoder(encoder);
    appender.setOutputStream(out);
    appender.start();
    ch.qos.logback.classic.Logger log = context.getLogger(NAME);
    log.setLevel(ch.qos.logback.classic.Level.TRACE);
    log.addAppender(appender);
    calls(log, error);
    context.stop();
    return out.toString(UTF_8).lines().toList();
  }

  /** To Elasticsearch, a nested key and a dotted one are the same. */
  private static Map<String, JsonNode> flatten(String line) throws IOException {
    Map<String, JsonNode> flat = new TreeMap<>();
    flatten("", new ObjectMapper().readTree(line), flat);
    return flat;
  }

  private static void flatten(String prefix, JsonNode object, Map<String, JsonNode> flat) {
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      if (member.getValue().isObject()) {
        flatten(prefix + member.getKey() + ".", member.getValue(), flat);
      } else {
        flat.put(prefix + member.getKey(), member.getValue());
      }
    }
  }
}
