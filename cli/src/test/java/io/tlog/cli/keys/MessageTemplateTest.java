package io.tlog.cli.keys;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessageTemplateTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      value = {
        "order 42 took 1.5ms | order 7 took -30s | order * took *",
        "user 'Ann Lee' isn't in \"a b\" | user 'O'Neil' isn't in \"\" | user '*' isn't in \"*\"",
        "no cart 123e4567-e89b-12d3-a456-426614174000. | no cart deadbeef-abcd-4fff-beef-aaaaaaaaaaaa. | no cart *.",
        "from 10.0.0.1:8080, by ann.lee@shop.example | from 192.168.1.17:1, by bob@x.org | from *, by *",
        "GET /orders/ORD-17?page=2 | GET /orders/ORD-9001?page=30 | GET /orders/ORD-*?page=*",
        "订单17失败 | 订单9失败 | 订单*失败"
      })
  void copiesOfAMessageShareATemplate(String one, String other, String template) {
    assertThat(List.of(one, other)).extracting(MessageTemplate::of).containsOnly(template);
    assertThat(MessageTemplate.keeping(one, MessageTemplate.valuesIn(one))).isEqualTo(one);
  }

  @Test
  void wordsKeepMessagesApart() {
    assertThat(
            Stream.of(
                    "order 1 paid",
                    "order 1 failed",
                    "added a face",
                    "faded a face",
                    "it's 'open",
                    "it's 'shut")
                .map(MessageTemplate::of))
        .doesNotHaveDuplicates();
  }
}
