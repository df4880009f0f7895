package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoutingTest {
  @TempDir Path folder;

  private List<String> received(String options) throws IOException {
    Path file = folder.resolve("app.tlog");
    try (RootLogger root =
            Tlog.builder().output(file + "?" + options).hold("debug").level(Level.INFO).build();
        Span span = root.start("span")) {
      root.named("AUDIT").debug("held");
      for (String name : List.of("AUDIT", "AUDITOR", "com.shop.Cart$Line", "com.shop.pay.Card")) {
        root.named(name).with("n", 1).info(name);
      }
      root.warn("warning");
      root.error("error");
    }
    return EventReader.readAll(file).stream()
        .filter(event -> event.kind() != Event.Kind.SPAN_FINISH)
        .map(Event::message)
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "loggers=AUDIT;com.shop, AUDIT com.shop.Cart$Line com.shop.pay.Card held",
    "loggers=-AUDIT, span AUDITOR com.shop.Cart$Line com.shop.pay.Card warning error",
    "loggers=com.shop;-com.shop.pay, com.shop.Cart$Line",
    "loggers=com.shop.Cart&only=logs;spans, span com.shop.Cart$Line",
    "level=warn&maxlevel=warn, span warning",
    "maxlevel=debug&only=logs, held"
  })
  void destinationTakesItsLoggersAndLevels(String options, String messages) throws IOException {
    assertThat(String.join(" ", received(options))).isEqualTo(messages);
  }

  @ParameterizedTest
  @CsvSource({
    "loggers=, names no logger",
    "loggers=com.*.pay, no wildcard",
    "loggers=-, not a logger's name",
    "level=error&maxlevel=info, no log would pass"
  })
  void mistakeIsNamed(String options, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> received(options))
        .withMessageContaining(message);
  }
}
