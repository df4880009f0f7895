package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessagesTest {
  private final Recorded events = new Recorded();
  private final RootLogger log = events.builder().build();

  record Login(String user, String password) {}

  static final class Bean {
    @Override
    public String toString() {
      return "Bean(user=ann, dbPassword=hun)ter, 2, token_count=3, client_secret=x)";
    }
  }

  @Test
  void placeholdersThatMatchTheArgumentsAreFilled() {
    log.info("user {} from {}", "ann", "10.0.0.1");
    log.error("order {} failed", "A-17", new IOException("why"));
    log.info("{} \\{} \\\\{} {}", new int[][] {{1}, {2}}, null, 3);

    assertThat(events.messages())
        .containsExactly("user ann from 10.0.0.1", "order A-17 failed", "[[1], [2]] {} \\null 3");
    assertThat(events.all())
        .extracting(event -> event.fields().keySet())
        .containsExactly(Set.of(), Set.of("err"), Set.of());
  }

  @Test
  void otherArgumentsStayPairs() {
    log.info("body was {}", "length", 2);
    assertThat(events.named("body was {}").fields()).containsExactly(entry("length", 2L));
  }

  @ParameterizedTest
  @CsvSource({
    "accessToken,true",
    "ACCESS-TOKEN,true",
    "db.password,true",
    "PGPASSWORD,true",
    "x-api-key,true",
    "Proxy-Authorization,true",
    "Set-Cookie,true",
    "clientSecret,true",
    "token_count,false",
    "password_length,false",
    "secretary,false",
    "key,false"
  })
  void secretKeysMatchHoweverTheyAreSpelt(String key, boolean secret) {
    log.info("pair", key, "hunter2");
    assertThat(events.last().fields().get(key)).isEqualTo(secret ? Secret.of("") : "hunter2");
    log.info("{}", Map.of(key, "hunter2"));
    assertThat(events.last().message())
        .isEqualTo("{" + key + (secret ? "=<hidden>}" : "=hunter2}"));
  }

  @Test
  void shortSecretNameMustBeAWordOfItsOwn() {
    events.builder().secretKeys("pin").build().info("", "spin", 1, "cardPin", 2, "card.pin", 3);
    assertThat(events.last().fields().values()).containsExactly(1L, Secret.of(""), Secret.of(""));
  }

  @Test
  void secretsAreHiddenHoweverTheValueCame() {
    Login login = new Login("ann", "hunter2], user=bob");
    log.info("{}", login);
    log.info("{} {}", List.of(Optional.of(login)), new Object[] {Map.of("who", login)});

    log.info("{}", new Bean());
    log.info("user={} password={}", "ann", "hunter2");
    log.printf("%s %d", login, 7);

    String hidden = "Login[user=ann, password=<hidden>]";
    String bean = "Bean(user=ann, dbPassword=<hidden>, token_count=3, client_secret=<hidden>)";
    assertThat(events.messages())
        .containsExactly(
            hidden,
            "[Optional[" + hidden + "]] [{who=" + hidden + "}]",
            bean,
            "user=ann password=<hidden>",
            hidden + " 7");
    log.info("field", "bean", new Bean());
    assertThat(events.last().fields()).containsEntry("bean", bean);
  }
}
