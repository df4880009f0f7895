package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import java.util.AbstractList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Secret keys in the text of objects and in messages. */
class HidingTest {
  private final Recorded events = new Recorded();
  private final RootLogger log = events.builder().build();

  record Login(String user, String password) {}

  record Account(long id, String password) {
    @Override
    public String toString() {
      return "Account#" + id;
    }
  }

  /** Some editors make it final, as the compiler's is. */
  record Card(String number, String secret) {
    @Override
    public final String toString() {
      return "Card[number=****, secret=" + secret.length() + " digits]";
    }
  }

  record Holder(Object first, String password, Object last) {}

  /** Stands for a collection that a database has yet to load. */
  static final class Lazy extends AbstractList<String> {
    int touches;
    int prints;

    @Override
    public String get(int index) {
      touches++;
      throw new IllegalStateException("no session");
    }

    @Override
    public int size() {
      touches++;
      return Integer.MAX_VALUE;
    }

    @Override
    public String toString() {
      prints++;
      return "(not loaded)";
    }
  }

  private static Object printing(String text) {
    return new Object() {
      @Override
      public String toString() {
        return text;
      }
    };
  }

  private String message(String pattern, Object argument) {
    log.info(pattern, argument);
    return events.last().message();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "password=%s",
        "password: %s",
        "password='%s'",
        "Authorization: %s",
        "Authorization: Bearer %s",
        "Authorization: Token %s",
        "Proxy-Authorization='AWS4-HMAC-SHA256 %s'",
        "Cookie: JSESSIONID=%s",
        "Set-Cookie: theme=dark; sid=\"%s\"; Path=/",
        "password:\n%s",
        "password\t= %s",
        "api key = [%s] next",
        "{\"id_token\":\"%s\"}",
        "db.password:%s"
      })
  void argumentAfterASecretKeyIsHiddenInEveryKindOfMessage(String format) {
    String hidden = format.replace("%s", "<hidden>");
    assertThat(message(format.replace("%s", "{}"), "hunter2")).isEqualTo(hidden);
    log.printf(format, "hunter2");
    assertThat(events.last().message()).isEqualTo(hidden);
    log.info("m", "v", Values.format(format, "hunter2"));
    assertThat(events.last().fields()).containsEntry("v", hidden);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Authorization: %s %s          | Authorization: <hidden> <hidden>
          Cookie: %s=%s                 | Cookie: <hidden>=<hidden>
          Cookie: a=%s;b=%s             | Cookie: a=<hidden>;b=<hidden>
          Cookie: a=%s, user=%s         | Cookie: a=<hidden>, user=two
          cookie=%s user=%s             | cookie=<hidden> user=two
          password=%s; user=%s          | password=<hidden>; user=two
          password: %s %s               | password: <hidden> two
          Authorization: %s for %s      | Authorization: <hidden> for two
          authorization: denied %s, %s  | authorization: denied one, two
          secret: Vault %s path=%s      | secret: Vault one path=two
          """)
  void onlyAHeadersValueGoesOnOverSeveralArguments(String format, String expected) {
    log.info(format.replace("%s", "{}"), "one", "two");
    assertThat(events.last().message()).isEqualTo(expected);
    log.printf(format, "one", "two");
    assertThat(events.last().message()).isEqualTo(expected);
  }

  @Test
  void secretKeysAndMasksApplyToOneMessageEachTime() {
    Recorded masked = new Recorded();
    try (RootLogger both = Tlog.builder().sink(masked).mask("email").build()) {
      for (int i = 0; i < 2; i++) {
        both.info("{}@{} has password={} in cart {}", "ann", "example.com", "hunter2", i);
        assertThat(masked.last().message())
            .isEqualTo("<hidden> has password=<hidden> in cart " + i);
      }
    }
  }

  @Test
  void printfHidesAnArgumentInEachOfItsPlacesAndWhenItFails() {
    log.printf("%2$s has secret=%1$08d (%<x), 100%%", 4242, "ann");
    assertThat(events.last().message()).isEqualTo("ann has secret=<hidden> (<hidden>), 100%");
    log.printf("password=%s count=%d", "hunter2", "many");
    assertThat(events.last().fields()).containsEntry("args", List.of("<hidden>", "many"));
  }

  /** The secret stands between two marks, « and ». */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "User(name=ann, password=«hunter2», age=3)",
        "User{name='ann', password='«hun'ter, 2»', age=3}",
        "{\"name\":\"ann\",\"password\":\"«hun\\\"ter}2»\",\"age\":3}",
        "{\"secret\":«{\"a\":\"}\",\"b\":[1,2]}»,\"age\":3}",
        "{\n  \"apiKey\" : \"«hunter2»\"\n}",
        "class User {\n    name: ann\n    password: «hunter2»\n    age: 3\n}",
        "Config(secret=«Vault(path=a, key=b)», port=1)",
        "Request(cookie=«a=1; session=hunter2», host=x)",
        "[Cookie:\"«a=1\", \"b=2»\", Host:\"x\"]",
        "jdbc:sqlserver://db;user=sa;password=«hun,x=2»;encrypt=true",
        "Key(private_key=«-----BEGIN\nMIIE\nabc==\n-----END», id=1)",
        "[User(password=«a»), User(password=«b»)]",
        "arn:aws:secretsmanager:eu:1:secret:db, invalid_token=1, hasPassword=true admin=false"
      })
  void textOfAnObjectIsSearchedHoweverItIsWritten(String marked) {
    Object value = printing(marked.replaceAll("[«»]", ""));
    String hidden = marked.replaceAll("(?s)«.*?»", "<hidden>");
    assertThat(message("{}", value)).isEqualTo(hidden);
    log.printf("%s", value);
    assertThat(events.last().message()).isEqualTo(hidden);
    log.info("m", "field", value, "formatted", Values.format("%s", value), "map", Map.of(value, 1));
    assertThat(events.last().fields())
        .containsExactly(
            entry("field", hidden), entry("formatted", hidden), entry("map", Map.of(hidden, 1L)));
  }

  @Test
  void endOfASecretIsExactWhereTheJdkPrints() {
    String secret = "a], user=bob}, x=1";
    Map<String, Object> map = Map.of("password", secret);
    for (Object value :
        List.of(
            new Login("ann", secret),
            map,
            Collections.unmodifiableMap(map),
            new ConcurrentHashMap<>(map),
            Map.entry("password", secret),
            List.of(Optional.of(map), new Holder(map, secret, map)))) {
      assertThat(message("{}", value)).isEqualTo(value.toString().replace(secret, "<hidden>"));
    }
  }

  @Test
  void whatAClassLeavesOutIsNeitherShownNorLookedFor() {
    assertThat(message("{}", new Account(1234567, "1234"))).isEqualTo("Account#1234567");
    assertThat(message("{}", List.of(new Account(77, "7"), new Login("7", "7"))))
        .isEqualTo("[Account#77, Login[user=7, password=<hidden>]]");
    assertThat(message("{}", new Card("4111", "123")))
        .isEqualTo("Card[number=****, secret=<hidden>]");
  }

  @Test
  void noMoreIsTouchedThanToStringTouches() {
    Lazy lazy = new Lazy();
    assertThat(message("{}", lazy)).isEqualTo("(not loaded)");
    assertThat(message("{}", new Holder(lazy, "hunter2", Collections.unmodifiableList(lazy))))
        .isEqualTo("Holder[first=(not loaded), password=<hidden>, last=(not loaded)]");
    log.printf("%s", Map.of("orders", lazy));
    assertThat(lazy.touches).isZero();
    assertThat(lazy.prints).isEqualTo(4);
  }

  /**
   * The bytes that a call allocates stand for its work, since each pass over the text copied it.
   */
  @Test
  void workGrowsWithTheTextAndNotWithItsSquare() {
    List<Login> logins =
        IntStream.range(0, 16_000).mapToObj(i -> new Login("u" + i, "hunter" + i)).toList();
    var threads =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    String message = message("{}", logins);
    assertThat(threads.getCurrentThreadAllocatedBytes() - before)
        .isLessThan(100L * message.length());
    assertThat(message).isEqualTo(logins.toString().replaceAll("hunter\\d+", "<hidden>"));
  }

  @Test
  void booleanIsNoSecret() {
    record Flags(boolean hasPassword) {}
    log.with("has_password", true)
        .at(Level.INFO)
        .put("needs_secret", false)
        .put("map", Map.of("cookie", true))
        .put("record", new Flags(true))
        .log();
    assertThat(events.last().fields())
        .containsExactly(
            entry("has_password", true),
            entry("needs_secret", false),
            entry("map", Map.of("cookie", true)),
            entry("record", Map.of("hasPassword", true)));
    assertThat(message("has_password={}", true)).isEqualTo("has_password=true");
    assertThat(message("{}", new Flags(false))).isEqualTo("Flags[hasPassword=false]");
  }

  @Test
  void plusAddsToTheDefaultKeys() {
    Object[] pairs = {
      "email", "a", "iban", "b", "password", "c", "aws.secretAccessKey", "d", "name", "e"
    };
    Secret hidden = Secret.of("");
    events.builder().secretKeys("+email", "+iban").build().info("", pairs);
    assertThat(events.last().fields().values())
        .containsExactly(hidden, hidden, hidden, hidden, "e");
    events.builder().secretKeys("email").build().info("", pairs);
    assertThat(events.last().fields().values()).containsExactly(hidden, "b", "c", "d", "e");
  }
}
