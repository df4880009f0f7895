package io.tlog;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tlog.spi.CursorSink;
import io.tlog.testing.Child;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MasksTest {
  private static final String ALL = "email,card,token,url";
  private static final String JWT = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhbm4ifQ.c2lnbmF0dXJl-_x";

  private final Recorded events = new Recorded();
  private final RootLogger log = events.builder().mask(ALL).build();

  /** What must go stands between two marks, « and ». */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "mail «ann.lee+shop@mail.example.co.uk». Next, '«o'brien@example.com»' and «jörg@müller.de»",
        "/reset?to=«ann%40example.com»&x=1",
        "请联系«ann@example.com»谢谢",
        "Order@1b6d3586 java.base@17.0.15 @Override a@b user@localhost",
        "«4111111111111111», «5555 5555 5555 4444» 12/26, card_«3782-822463-10005»; «6011111111111117».",
        "«4222222222222» «30569309025904» «6205 5000 0000 0000 004» «2223003122003222»",
        "4111111111111112 1234567812345670 0.4111111111111111 a4111111111111111 41111111111111110000",
        "Authorization: Bearer «mF_9.B5f-4.1JqM», bearer «1|abc»",
        "Bearer «abcdefgh»",
        "a Bearer token is required. Missing bearer token. Bearer realm=\"shop\"",
        "id_token%3D«" + JWT + "». Unsigned: «eyJhbGciOiJub25lIn0.eyJhIjoxfQ.»",
        "com.zoo.MonkeyJumpControllerFactory.run.x",
        "postgres://app:«p@ss/w0rd»@db.example.com:5432/shop and redis://:«x»@cache",
        "jdbc:postgresql://db:5432/shop?user=app&password=«hunter2»&ssl=true",
        "jdbc:sqlserver://db:1433;password=«a&b»;encrypt=true",
        "http://[::1]:8080/a http://host:8080/@ann ssh://git@host:22/x"
      })
  void findsValuesByTheirLook(String marked) {
    log.info(marked.replaceAll("[«»]", ""));
    assertThat(events.last().message()).isEqualTo(marked.replaceAll("«.*?»", "<hidden>"));
  }

  @Test
  void masksAreOffUnlessNamed() {
    String text = "ann@example.com 4111111111111111 " + JWT;
    events.builder().build().info(text);
    events.builder().mask("card").build().info(text);
    assertThat(events.messages())
        .containsExactly(text, text.replace("4111111111111111", "<hidden>"));
  }

  @Test
  @SuppressWarnings("OverrideThrowableToString")
  void everyTextOfAnEventIsMasked() {
    String mail = "ann@example.com";
    Exception error = new IllegalStateException("for " + mail, new IOException(mail));
    error.addSuppressed(
        new Exception() {
          @Override
          public String toString() {
            return "own " + mail;
          }
        });
    Supplier<String> failing =
        () -> {
          throw new IllegalStateException(mail);
        };
    byte[] encoded = ("\u0081o" + mail).getBytes(ISO_8859_1);
    try (RootLogger logger =
            events.builder().mask(ALL).labels("owner", mail).spanMetrics(true).build();
        Span span =
            logger
                .with("bound", mail)
                .span("mail " + mail)
                .put("typed", mail)
                .link(logger.start("other").detach().context(), "to", mail)
                .start()) {
      span.inherit("inherited", mail).set(mail, 1).fail(mail);
      span.info("{}@{}", "ann", "example.com");
      span.printf("%s", Optional.of(mail));
      span.error(
          "failed",
          "nested",
          Map.of(mail, List.of(Optional.of(mail), mail.toCharArray())),
          "late",
          failing,
          "encoded",
          Values.encoded(encoded),
          error);
      span.counter("sent", "").observe(1, "to", mail);
    }
    assertThat(events.all())
        .hasSizeGreaterThan(7)
        .allSatisfy(
            event ->
                assertThat(event.toString()).contains("<hidden>").doesNotContain("example.com"));
  }

  @Test
  void sinkGetsTheLiveExceptionOnlyIfNothingInItIsMasked() {
    List<Throwable> seen = new ArrayList<>();
    CursorSink sink = cursor -> seen.add(cursor.throwable());
    Logger logger = Tlog.builder().sink(sink).mask("email").build();
    Exception harmless = new IOException("closed");
    logger.error("for ann@example.com", harmless);
    logger.error("failed", new IllegalStateException("outer", new IOException("ann@example.com")));
    assertThat(seen).containsExactly(harmless, null);
  }

  @Test
  void usersPatternHidesItsMatches() {
    events
        .builder()
        .maskPattern("(?<=iban )DE\\d{20}|x*")
        .build()
        .info("iban {} ok", "DE89370400440532013000");
    assertThat(events.last().message()).isEqualTo("iban <hidden> ok");
  }

  @ParameterizedTest
  @CsvSource({"(.*a){20}b, a, 60", "(a|b)*c, ab, 100000", "\\w+@x, a, 1000000"})
  void textOnWhichAPatternIsTooSlowIsHiddenWhole(String pattern, String unit, int count) {
    events.builder().maskPattern(pattern).build().info("fine", "v", unit.repeat(count));
    assertThat(events.last().message()).isEqualTo("fine");
    assertThat(events.last().fields()).containsEntry("v", "<hidden>");
  }

  /**
   * A scan that starts again at each unit would take minutes on these, and the test would time out.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "a@",
        "a%40",
        "a.",
        "://a:b/",
        "eyJ",
        "eyJ-",
        "Bearer ",
        "4111 ",
        "=",
        "secret=(",
        "secret=)",
        "secret='",
        " ",
        ",a"
      })
  @Timeout(60)
  void builtInScansTakeLinearTime(String unit) {
    Object value = List.of("x://secret=@" + unit.repeat(1_000_000 / unit.length()));
    log.info("{} {}", value, value.toString().replace("secret", "public"));
    assertThat(events.last().message()).startsWith("[x://secret=<hidden>");
  }

  @Test
  void mistakesInCodeThrow() {
    assertThatThrownBy(() -> Tlog.builder().maskPattern("a(b"))
        .hasMessage("\"a(b\" is not a regular expression: Unclosed group near index 3");
    assertThatThrownBy(() -> Tlog.builder().mask("mail"))
        .hasMessageContaining("email, card, token, url");
  }

  static final class Logs {
    public static void main(String[] arguments) {
      Tlog.addSink(
          (event, offset, length) -> {
            throw new IOException("no mailbox ann@example.com");
          });
      Tlog.info("to ann@example.com", "iban", "DE89", "password", "hunter2");
    }
  }

  @Test
  void mistakeInAVariableIsToldAndLeavesTheRestInForce() throws Exception {
    assertThat(
            Child.of(Logs.class)
                .env("TLOG_MASK", "crad, Email")
                .env("TLOG_MASK_PATTERN", "[a")
                .env("TLOG_SECRET_KEYS", "+iban")
                .run()
                .err())
        .contains(
            "a name in TLOG_MASK is ignored",
            "\"crad\"",
            "TLOG_MASK_PATTERN is ignored",
            "Unclosed character class",
            "to <hidden>",
            "no mailbox <hidden>")
        .doesNotContain("example.com", "DE89", "hunter2");
  }

  @Test
  void idsTimesAndOrderNumbersAreNotTakenForCards() {
    Random random = new Random(22);
    for (int i = 0; i < 20_000; i++) {
      Instant time =
          Instant.ofEpochSecond(
              random.nextLong(1_000_000_000L, 2_200_000_000L), random.nextInt(1_000_000_000));
      String text =
          String.join(
              " ",
              new UUID(random.nextLong(), random.nextLong()).toString(),
              new Id(random.nextLong(), random.nextLong()).toString(),
              HexFormat.of().toHexDigits(random.nextLong() | 0xA),
              time.toString(),
              time.toString().replaceAll("\\D", "").substring(0, 14),
              "" + time.toEpochMilli(),
              "" + ChronoUnit.MICROS.between(Instant.EPOCH, time),
              "" + ChronoUnit.NANOS.between(Instant.EPOCH, time),
              "%03d-%07d-%07d"
                  .formatted(
                      random.nextInt(1000), random.nextInt(10_000_000), random.nextInt(10_000_000)),
              "ORD" + random.nextLong(Long.MAX_VALUE),
              "#" + random.nextLong(1_000_000_000_000L),
              "" + random.nextDouble());
      log.info(text);
      assertThat(events.last().message()).isEqualTo(text);
    }
  }
}
