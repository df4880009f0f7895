package io.tlog;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import com.fasterxml.jackson.databind.JsonNode;
import io.tlog.testing.Allocation;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.CharBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ValuesTest {
  private final Recorded events = new Recorded();
  private final RootLogger log = events.builder().build();

  record Order(int id, List<String> items) {}

  record Login(String user, String password, Secret card) {}

  static final class Money {}

  private Object logged(Object value) {
    log.info("m", "v", value);
    return events.last().fields().get("v");
  }

  static Stream<Object[]> values() throws IOException {
    Loggable loggable = () -> Map.of("a", 1);
    Supplier<String> lazy = () -> "late";
    return Stream.of(
        new Object[][] {
          {(byte) -3, "-3"},
          {'c', "\"c\""},
          {0.1f, "0.1"},
          {Long.MIN_VALUE, "-9223372036854775808"},
          {new byte[] {0, 1}, "\"AAE=\""},
          {Level.WARN, "\"WARN\""},
          {Optional.of(1), "1"},
          {Optional.empty(), "null"},
          {OptionalInt.of(2), "2"},
          {Duration.ofMillis(1500), "1500000000"},
          {Instant.parse("2024-02-29T12:30:45.1Z"), "\"2024-02-29T12:30:45.1Z\""},
          {OffsetDateTime.parse("2024-02-29T12:30:45+02:00"), "\"2024-02-29T12:30:45+02:00\""},
          {LocalDate.of(2024, 2, 29), "\"2024-02-29\""},
          {Instant.MAX, "\"" + Instant.MAX + "\""},
          {new UUID(0, 1), "\"00000000-0000-0000-0000-000000000001\""},
          {BigInteger.TEN.pow(20), "100000000000000000000"},
          {new BigDecimal("1.10"), "1.10"},
          {
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 443),
            "\"127.0.0.1:443\""
          },
          {Path.of("a"), "\"a\""},
          {new int[] {1, 2}, "[1,2]"},
          {Map.of(1, Set.of(true)), "{\"1\":[true]}"},
          {new Order(7, List.of("tea")), "{\"id\":7,\"items\":[\"tea\"]}"},
          {lazy, "\"late\""},
          {loggable, "{\"a\":1}"},
          {Values.hex(new byte[] {-1}), "\"ff\""},
          {Values.format("%03d", 7), "\"007\""},
          {Values.encoded(new byte[] {(byte) 0x81, 5}), "[5]"},
          {CharBuffer.wrap("sb"), "\"sb\""}
        });
  }

  @ParameterizedTest
  @MethodSource("values")
  void writesAnyValue(Object value, String json) {
    log.info("m", "v", value);
    assertThat(events.last().toString()).endsWith("\"v\":" + json + "}");
  }

  @Test
  void registryCoversTypesOfOthers() {
    Values.register(Money.class, money -> "5 EUR");
    assertThat(logged(List.of(new Money()))).isEqualTo(List.of("5 EUR"));
  }

  @Test
  void supplierIsNotCalledWhenOff() {
    AtomicInteger calls = new AtomicInteger();
    Supplier<Integer> lazy = calls::incrementAndGet;
    log.v("off").info("m", "v", lazy);
    assertThat(calls).hasValue(0);
  }

  @Test
  void throwableKeepsCausesAndSuppressed() {
    Exception error = new IllegalStateException("outer", new IOException("inner"));
    error.addSuppressed(new ArithmeticException("aside"));
    log.error("failed", error);
    JsonNode json = StrictJson.parse(events.last().toString()).get("err");
    assertThat(json.at("/stack/0").asText()).contains("throwableKeepsCausesAndSuppressed");
    assertThat(json.at("/cause/message").asText()).isEqualTo("inner");
    assertThat(json.at("/suppressed/0/type").asText()).isEqualTo("java.lang.ArithmeticException");
  }

  @Test
  void survivesToStringThatThrows() {
    Object broken =
        new Object() {
          @Override
          public String toString() {
            throw new StackOverflowError("boom");
          }
        };
    log.info("m", "v", List.of(1, broken), "after", 2);
    assertThat(events.last().fields())
        .containsExactly(
            entry("v", List.of(1L, "<failed: java.lang.StackOverflowError: boom>")),
            entry("after", 2L));
  }

  @Test
  void toStringThatLogsGivesSeparateEvents() {
    log.info("0", "v", chatty(1, 3));
    assertThat(events.messages()).containsExactly("3", "2", "1", "0");
    assertThat(events.all())
        .extracting(event -> event.fields().get("v"))
        .containsExactly("end", "text 3", "text 2", "text 1");
  }

  @Test
  void toStringThatLogsWithoutEndIsStopped() {
    log.info("0", "v", chatty(1, Integer.MAX_VALUE));
    assertThat(events.all()).hasSize(9).first().asString().contains("<logging recursion>");
  }

  private Object chatty(int depth, int deepest) {
    return new Object() {
      @Override
      public String toString() {
        log.info("" + depth, "v", depth == deepest ? "end" : chatty(depth + 1, deepest));
        return "text " + depth;
      }
    };
  }

  @Test
  void readsValueAtTheCall() {
    Map<String, Long> map = new HashMap<>(Map.of("a", 1L));
    Logger bound = log.with("v", map);
    log.info("m", "v", map);
    map.clear();
    bound.info("m");
    assertThat(events.all())
        .extracting(event -> event.fields().get("v"))
        .containsExactly(Map.of("a", 1L), Map.of("a", 1L));
  }

  @Test
  void boundsCycles() {
    List<Object> list = new ArrayList<>();
    list.add(List.of(list));
    assertThat(logged(list)).isEqualTo(List.of(List.of("<self>")));
    Exception first = new Exception("a");
    first.initCause(new Exception("b", first));
    assertThat(logged(first).toString()).contains("cause=<self>");
    Exception deep = first;
    for (int i = 0; i < 10_000; i++) {
      deep = new Exception("n", deep);
    }
    assertThat(logged(deep).toString()).contains("…[cut]");
    assertThat(events.last().isCut()).isTrue();
  }

  @Test
  void showsMistakes() {
    log.info("odd", "a", 1, "b");
    assertThat(events.last().fields()).containsExactly(entry("a", 1L), entry("b", null));
    log.info(null, null, 1, 42, 2);
    assertThat(events.last().fields())
        .containsExactly(entry("!BADKEY(null)", 1L), entry("!BADKEY(42)", 2L));
    log.printf("%d items", "many");
    assertThat(events.last().message()).isEqualTo("%d items");
    assertThat(events.last().fields())
        .containsKey("!BADFORMAT")
        .containsEntry("args", List.of("many"));
  }

  @Test
  void abandonedBuildersDoNoHarm() {
    long before = Allocation.liveBytes();
    for (int i = 0; i < 100_000; i++) {
      log.at(Level.INFO).put("abandoned", i);
    }
    log.at(Level.INFO).put("n", 1).log("whole");
    assertThat(events.all()).singleElement().extracting(Event::fields).isEqualTo(Map.of("n", 1L));
    assertThat(Allocation.liveBytes() - before).isLessThan(4 << 20);
  }

  @Test
  void secretsReachNoSink(@TempDir Path folder) throws IOException {
    List<Path> files =
        Stream.of("a.tlog", "a.log", "a.json", "a.logfmt").map(folder::resolve).toList();
    Login login = new Login("ann", "hunter2", Secret.of("hunter2"));
    try (RootLogger logger =
        Tlog.builder()
            .output(files.stream().map(Path::toString).collect(joining(",")))
            .labels("api_key", "hunter2")
            .build()) {
      logger
          .with("Password", "hunter2")
          .info(
              "m",
              "login",
              login,
              "map",
              Map.of("secret", "hunter2", login, Secret.of("hunter2")),
              new Exception("" + login.card()));
      logger.at(Level.INFO).put("authorization", "hunter2").log();
      logger.printf("%s", login.card());
      logger.start("s", "cookie", "hunter2").set("passwd", "hunter2").finish();
    }
    for (Path file : files) {
      assertThat(Files.readString(file, ISO_8859_1)).contains("ann").doesNotContain("hunter2");
    }
  }

  @Test
  void cutsValueOnlyPastOneMebibyte() {
    String most = "x".repeat(1 << 20);
    assertThat(logged(most)).isEqualTo(most);
    assertThat(events.last().isCut()).isFalse();
    for (String prefix : List.of("", "a", "ab", "abc")) {
      String cut = (String) logged(prefix + "😀".repeat((1 << 18) + 1));
      assertThat(cut.getBytes(UTF_8).length).isBetween((1 << 20) - 3, 1 << 20);
      assertThat(cut.substring(cut.length() - 8)).isEqualTo("😀…[cut]");
    }
    assertThat((byte[]) logged(new byte[(1 << 20) + 1])).hasSize(1 << 20);
    assertThat(events.last().isCut()).isTrue();
  }

  @Test
  void cutsEventOnlyPastTwoMebibytes() {
    logged(Collections.nCopies(2000, "x".repeat(1000)));
    assertThat(events.last().isCut()).isFalse();
    logged(Collections.nCopies(Integer.MAX_VALUE, "x".repeat(1000)));
    assertThat(events.last().isCut()).isTrue();
    assertThat(events.last().message()).isEqualTo("m");
    assertThat(events.lastLength()).isLessThanOrEqualTo(2 << 20);
  }

  @Test
  void cutsNestingOnlyPast24() {
    Object value = "leaf";
    for (int i = 0; i < 24; i++) {
      value = List.of(value);
    }
    assertThat(logged(value)).isEqualTo(value);
    assertThat(logged(List.of(value)).toString()).contains("…[cut]");
  }

  @Test
  void replacesLoneSurrogates() {
    assertThat(logged("a\uD83Db\uDE00")).isEqualTo("a\uFFFDb\uFFFD");
  }

  @Test
  void keysThatComeAgainStayRightWhenTheyBecomeSecret() {
    for (int i = 0; i < 1000; i++) {
      log.info("héllo", "pin", i, "_t", i, "password", i);
    }
    assertThat(events.last().message()).isEqualTo("héllo");
    assertThat(events.last().fields())
        .containsExactly(entry("pin", 999L), entry("_t", 999L), entry("password", Secret.of(0)));
    events.builder().secretKeys("pin").build().info("m", "pin", 1);
    assertThat(events.last().fields()).containsExactly(entry("pin", Secret.of(0)));
  }
}
