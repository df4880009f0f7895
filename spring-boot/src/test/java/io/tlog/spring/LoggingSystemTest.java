package io.tlog.spring;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.testing.Child;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoggingSystemTest {
  @Test
  void followsTheApplicationsProperties(@TempDir Path folder) throws Exception {
    Files.writeString(
        folder.resolve("application.yml"),
        """
        spring:
          application.name: shop
          profiles.active: test
        logging:
          group.buying: shop.cart, shop.pay
          level:
            buying: debug
            loud: fatal
          file.path: logs
          structured.format.file: logstash
          structured.json.add.team: tea
          pattern.console: "> %m%n"
          logback.rollingpolicy.file-name-pattern: x.%d.zip
        tlog:
          bridge: off
          secretKeys: [pin]
          level:
            shop.pay: warn
        ---
        spring.config.activate.on-profile: test
        tlog.output:
          - stdout
          - ${spring.application.name}.tlog
        """);
    Child child = Child.of(Talker.class).in(folder).run();

    List<JsonNode> lines =
        new ObjectMapper()
            .readerFor(JsonNode.class)
            .<JsonNode>readValues(folder.resolve("logs/spring.log").toFile())
            .readAll();
    List<String> messages = lines.stream().map(line -> line.get("message").asText()).toList();
    // Nothing of tlog's has run when the JDK's logger is first used, so that line is only on the
    // console.
    assertThat(messages)
        .containsOnlyOnceElementsOf(
            Talker.lines("before", "during", "after").stream()
                .filter(line -> !line.equals("before jul"))
                .toList())
        .contains("detail of shop.cart", "detail through jul", "an error")
        .doesNotContain("detail of shop.pay", "detail of other");
    assertThat(lines)
        .allSatisfy(
            line ->
                assertThat(List.of(line.path("service").asText(), line.path("team").asText()))
                    .containsExactly("shop", "tea"));
    assertThat(lines.get(messages.indexOf("detail of shop.cart")).get("pin").asText())
        .isEqualTo("<hidden>");
    assertThat(EventReader.readAll(folder.resolve("shop.tlog")))
        .extracting(Event::message)
        .isEqualTo(messages);
    for (String line : Talker.lines("before", "during", "after")) {
      assertThat(line.startsWith("before") ? child.err() : child.out()).contains(line);
      assertThat(child.out() + child.err()).containsOnlyOnce(line);
    }
    assertThat(child.out()).contains("\n> during slf4j\n");
    assertThat(Talker.notices(child))
        .singleElement()
        .asString()
        .contains("ignored: logging.logback.rollingpolicy.file-name-pattern;");
  }
}
