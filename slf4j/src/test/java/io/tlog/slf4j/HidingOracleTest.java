package io.tlog.slf4j;

import static java.util.stream.Collectors.joining;
import static net.logstash.logback.argument.StructuredArguments.kv;
import static net.logstash.logback.argument.StructuredArguments.raw;
import static net.logstash.logback.marker.Markers.append;
import static net.logstash.logback.marker.Markers.appendEntries;
import static net.logstash.logback.marker.Markers.appendFields;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.classic.util.LogbackMDCAdapter;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.tlog.Event;
import io.tlog.Secret;
import io.tlog.Tlog;
import io.tlog.junit.LoggedEvents;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.logstash.logback.encoder.LogstashEncoder;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.Marker;

/**
 * What a class hides from Logback and its encoders stays hidden, and the rest is as they write it.
 */
class HidingOracleTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final org.slf4j.Logger log = LoggerFactory.getLogger("com.shop.Orders");
  private final LoggedEvents events = new LoggedEvents();
  private final LoggerContext logback = new LoggerContext();

  record Card(String number) {
    @Override
    public String toString() {
      return "****" + number.substring(12);
    }
  }

  record Payment(int cents, Card card) {}

  public record Person(@JsonProperty("full_name") String name, @JsonIgnore String ssn) {}

  public record Iban(String digits) {
    @JsonValue
    public String masked() {
      return digits.substring(0, 2) + "**";
    }
  }

  @JsonIgnoreProperties("salary")
  public abstract static class Paid {
    public int getSalary() {
      return 98_765;
    }
  }

  public static final class Employee extends Paid {
    public Person getBoss() {
      return new Person("Bob", "078-05-1120");
    }

    public List<Iban> getAccounts() {
      return List.of(new Iban("DE89370400"));
    }
  }

  /** Its text masks the number, and Jackson is told to leave the other out. */
  public record Both(String name, String number, @JsonIgnore String ssn) {
    @Override
    public String toString() {
      return "Both(" + name + ", ****, " + ssn + ")";
    }
  }

  static final class MaskedMap extends HashMap<String, String> {
    @Override
    public String toString() {
      return "{" + size() + " entries}";
    }
  }

  @BeforeEach
  void configure() {
    Tlog.configure("discard", events);
    Tlog.setTagFilter("");
    MDC.clear();
    logback.setMDCAdapter(new LogbackMDCAdapter());
  }

  @AfterEach
  void reset() {
    Tlog.setMask("");
  }

  private Event last() {
    List<Event> all = events.all();
    return all.get(all.size() - 1);
  }

  private Object keyValue(Object value) {
    log.atInfo().addKeyValue("v", value).log("m");
    return last().fields().get("v");
  }

  private LoggingEvent logbacks(String pattern, Object... arguments) {
    return new LoggingEvent(
        "", logback.getLogger("com.shop.Orders"), Level.INFO, pattern, null, arguments);
  }

  @Test
  void keyValueKeepsItsOwnToStringAtAnyDepth() {
    Card card = new Card("4111111111111111");
    MaskedMap map = new MaskedMap();
    map.put("pin", "1234");
    assertThat(keyValue(card)).isEqualTo("****1111");
    assertThat(keyValue(List.of(new Payment(5, card))))
        .isEqualTo(List.of(Map.of("cents", 5L, "card", "****1111")));
    assertThat(keyValue(map)).isEqualTo("{1 entries}");
    Tlog.info("own call", "v", card);
    assertThat(last().fields()).containsEntry("v", Map.of("number", card.number()));
  }

  @Test
  void keyValueKeepsItsJacksonAnnotations() {
    assertThat(keyValue(Map.of("who", new Person("Ann", "078-05-1120"))))
        .isEqualTo(Map.of("who", Map.of("full_name", "Ann")));
    assertThat(keyValue(new Employee()))
        .isEqualTo(Map.of("boss", Map.of("full_name", "Bob"), "accounts", List.of("DE**")));
    assertThat(keyValue(new Both("Ann", "4111", "078-05-1120")))
        .isEqualTo(Map.of("name", "Ann", "number", Secret.of("")));
  }

  static Stream<Marker> markers() {
    Person person = new Person("Ann", "078-05-1120");
    return Stream.of(
        appendFields(person),
        appendFields(new Employee()),
        append("card", person),
        append("iban", new Iban("DE89370400")),
        append("list", List.of(person, Map.of("k", new Person[] {person}))),
        appendEntries(Map.of("who", person)),
        (Marker) kv("employee", new Employee()));
  }

  @ParameterizedTest
  @MethodSource("markers")
  void logstashsObjectsAreWhatItsEncoderWrites(Marker marker) throws IOException {
    LogstashEncoder encoder = new LogstashEncoder();
    encoder.setContext(logback);
    encoder.start();
    LoggingEvent theirs = logbacks("m");
    theirs.addMarker(marker);
    ObjectNode expected = (ObjectNode) JSON.readTree(encoder.encode(theirs));
    expected.remove(
        List.of(
            "@timestamp",
            "@version",
            "message",
            "logger_name",
            "thread_name",
            "level",
            "level_value"));

    log.info(marker, "m");
    assertThat(JSON.readTree(JSON.writeValueAsString(last().fields())))
        .isEqualTo(expected)
        .isNotEmpty();
    log.info("m", (Object) marker);
    assertThat(JSON.readTree(JSON.writeValueAsString(last().fields()))).isEqualTo(expected);
  }

  public record Login(String user, String password) {}

  public record Broken(@JsonIgnore String ssn) {
    public String getName() {
      return Optional.<String>empty().orElseThrow(() -> new IllegalStateException("no session"));
    }
  }

  @Test
  void secretKeysStillApplyToWhatJacksonWrites() {
    log.info(
        "m",
        kv("login", new Login("ann", "hunter2")),
        raw("body", "{\"password\":\"hunter2\"}"),
        kv("broken", new Broken("hunter2")),
        kv("has_password", true));
    assertThat(last().toString())
        .contains("ann", "no session", "\"has_password\":true")
        .doesNotContain("hunter2");
  }

  private static Object randomValue(Random random, int depth) {
    List<String> words =
        List.of(
            "user",
            "token_count",
            "é",
            "a=b",
            ": ",
            "\"",
            "[",
            "}",
            ", ",
            "passwords",
            "@",
            "Bearer",
            "://",
            "\n",
            "40",
            "\\",
            "{}");
    String text =
        random.ints(random.nextInt(5), 0, words.size()).mapToObj(words::get).collect(joining());
    Supplier<Object> inner = () -> randomValue(random, depth + 1);
    return switch (random.nextInt(depth > 2 ? 6 : 13)) {
      case 0 -> random.nextInt();
      case 1 -> random.nextDouble();
      case 2 -> new UUID(random.nextLong(), random.nextLong());
      case 3 -> Instant.ofEpochMilli(random.nextLong(2_000_000_000_000L));
      case 4 -> java.nio.CharBuffer.wrap(text);
      case 6 -> Arrays.asList(inner.get(), null, inner.get());
      case 7 -> Map.of(text, inner.get());
      case 8 -> new Object[] {inner.get(), new int[] {1}};
      case 9 -> Optional.of(inner.get());
      case 10 -> new Person(text, String.valueOf(inner.get()));
      case 11 -> new Card("4111111111111111");
      case 12 -> Collections.unmodifiableMap(Map.of("has_password", random.nextBoolean()));
      default -> text;
    };
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "email,card,token,url"})
  void textWithNoSecretIsExactlyLogbacks(String masks) {
    Tlog.setMask(masks);
    Random random = new Random(2022);
    List<String> expected = new ArrayList<>();
    for (int i = 0; i < 5000; i++) {
      String pattern =
          List.of("{}", "user={} at: {}", "password reset for {} \\{} {}", "secrets: '{}'")
              .get(random.nextInt(4));
      Object[] arguments = {randomValue(random, 0), randomValue(random, 0)};
      log.info(pattern, arguments);
      expected.add(logbacks(pattern, arguments).getFormattedMessage());
    }
    assertThat(events.messages()).containsExactlyElementsOf(expected);
  }
}
