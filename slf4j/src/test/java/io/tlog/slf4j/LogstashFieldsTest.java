package io.tlog.slf4j;

import static net.logstash.logback.argument.StructuredArguments.array;
import static net.logstash.logback.argument.StructuredArguments.defer;
import static net.logstash.logback.argument.StructuredArguments.entries;
import static net.logstash.logback.argument.StructuredArguments.fields;
import static net.logstash.logback.argument.StructuredArguments.kv;
import static net.logstash.logback.argument.StructuredArguments.raw;
import static net.logstash.logback.argument.StructuredArguments.v;
import static net.logstash.logback.marker.Markers.append;
import static net.logstash.logback.marker.Markers.appendEntries;
import static net.logstash.logback.marker.Markers.appendFields;
import static net.logstash.logback.marker.Markers.appendRaw;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Event;
import io.tlog.Tlog;
import io.tlog.junit.LoggedEvents;
import java.util.List;
import java.util.Map;
import net.logstash.logback.marker.LogstashMarker;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.MarkerFactory;

class LogstashFieldsTest {
  private final org.slf4j.Logger log = LoggerFactory.getLogger("com.shop.Orders");
  private final LoggedEvents events = new LoggedEvents();

  public record Order(String item) {}

  public static final class Customer {
    public String getCity() {
      return "Oslo";
    }
  }

  @BeforeEach
  void configure() {
    Tlog.configure("discard", events);
    Tlog.setTagFilter("");
    MDC.clear();
  }

  @Test
  void argumentsBecomeFields() {
    log.info(
        "{} {}",
        kv("a", 1),
        v("b", "two"),
        entries(Map.of("c", true)),
        fields(new Order("tea")),
        raw("d", "{\"x\":1}"),
        array("e", "p", "q"),
        defer(() -> kv("f", 6)));
    Event event = events.single("a=1 two");
    assertThat(event.fields())
        .isEqualTo(
            Map.of(
                "a",
                1L,
                "b",
                "two",
                "c",
                true,
                "item",
                "tea",
                "d",
                "{\"x\":1}",
                "e",
                List.of("p", "q"),
                "f",
                6L));
    assertThat(event.tags()).isEmpty();
  }

  @Test
  void markersBecomeFieldsAndPlainOnesStayTags() {
    LogstashMarker marker =
        append("a", 1)
            .and(append("b", "two"))
            .and(appendEntries(Map.of("c", true)))
            .and(appendFields(new Customer()))
            .and(appendRaw("d", "[1]"))
            .and(net.logstash.logback.marker.Markers.defer(() -> append("e", 5)))
            .and(MarkerFactory.getMarker("audit"));
    log.info(marker, "m");
    Event event = events.single("m");
    assertThat(event.fields())
        .isEqualTo(Map.of("a", 1L, "b", "two", "c", true, "city", "Oslo", "d", "[1]", "e", 5L));
    assertThat(event.tags()).containsExactly("audit");
  }

  @Test
  void secretIsHiddenInFieldAndMessage() {
    log.info(
        "login {} {} {}",
        kv("password", "hunter2"),
        v("apiKey", "hunter2"),
        defer(() -> v("secret", "hunter2")));
    Event event = events.single("login password=<hidden> <hidden> <hidden>");
    assertThat(event.fields()).containsKey("password");
    assertThat(event.toString()).doesNotContain("hunter2");
  }
}
