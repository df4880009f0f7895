package io.tlog;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.tlog.testing.Allocation;
import io.tlog.testing.Child;
import io.tlog.testing.MovableClock;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What tlog adds to Logback's patterns. PatternOracleTest holds the rest to Logback. */
class PatternTest {
  @TempDir Path folder;

  @AfterEach
  void restore() {
    System.clearProperty("tlog.pattern");
    System.clearProperty("tlog.pattern.own");
  }

  private RootLogger open(String pattern, String options) {
    System.setProperty("tlog.pattern.own", pattern);
    return Tlog.builder()
        .clock(new MovableClock("2026-01-31T12:00:05.031250Z", "Europe/Berlin"))
        .output(folder.resolve("app.txt") + "?pattern=own" + options)
        .build();
  }

  private String written(String pattern, Consumer<Logger> calls) throws IOException {
    Files.deleteIfExists(folder.resolve("app.txt"));
    try (RootLogger log = open(pattern, "")) {
      calls.accept(log.named("com.shop.Orders"));
    }
    return Files.readString(folder.resolve("app.txt"));
  }

  @Test
  void ownFieldsFollowTheMessageUnlessThePatternPlacesThem() throws IOException {
    Consumer<Logger> calls =
        log -> log.with("cart", 42).fatal("paid", "note", "two words", "password", "x");

    assertThat(written("%d %p %c{0} %m.%n", calls))
        .isEqualTo(
            "2026-01-31 13:00:05,031 ERROR Orders paid cart=42 note=\"two words\" password=<hidden>.\n");
    assertThat(written("%m [%kvp{NONE}]%n", calls))
        .isEqualTo("paid [cart=42 note=two words password=<hidden>]\n");
  }

  @Test
  void destinationGetsOnlyLogsAndTheyHaveTheirIds() throws IOException {
    List<String> ids = new ArrayList<>();
    String text =
        written(
            "%m %X{trace_id}-%X{span_id} %correlationId%n",
            log -> {
              try (Span span = log.start("request")) {
                ids.add(span.traceId() + "-" + span.spanId());
                log.info("inside");
                log.counter("orders", "").observe(1);
              }
            });

    assertThat(text).isEqualTo("inside %1$s [%1$s] \n".formatted(ids.get(0)));
  }

  @Test
  void usersTextCannotForgeALineOrSteerATerminal() throws IOException {
    String evil = "a\r\nINFO forged\033[2J\u2028";
    String text =
        written(
            "%p %t %c %marker %m %kvp%n",
            log -> log.named(evil).tags(evil).error(evil, evil, evil, new Exception(evil)));

    assertThat(text)
        .doesNotContain("\033", "\r", "\u2028", "\nINFO")
        .contains("a\n    | INFO forged\\u001b[2J\\u2028", "Exception: a\\r\\nINFO");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
      %replace(%m){'[\\r\\n]+', '_'}              # a_b\\u001b
      %replace(%m){'a(\\s+)', '<$1>'}              # <\\r\\n>b\\u001b
      %replace(%replace(%-7m){'a', 'x'}.){'\\n', ''} # `x\\rb\\u001b  .`
      %replace(%.2m){'z', ''}                     # b\\u001b
      """)
  void replaceSeesTheTextAsItWasLoggedAndWhatIsLeftIsEscaped(String pattern, String line)
      throws IOException {
    assertThat(written(pattern, log -> log.info("a\r\nb\033"))).isEqualTo(line);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
      %d %mesage%n          # %mesage at position 4 is not a conversion word
      %red(%p %colour(%m))  # %colour at position 9 is not a conversion word
      %m (%L) %n            # the ) at position 7 closes nothing
      %highlight(%p %m      # the ( at position 11 is never closed
      %d{HH:mm %m           # the { at position 3 is never closed
      100% %m               # the % at position 4 must be followed by a word
      %d{HH:mm:ss,SSS}      # "SSS", which is no time zone
      %replace(%m){'(', ''} # has an expression that is invalid
      %replace(%m){a, $2}   # has a $ that is not followed by the number of a group
      %m\\q                 # the backslash at position 3
      ${A:-${B %m           # the ${ at position 1 is never closed
      ${tlog.pattern.own}   # contains itself
      """)
  void mistakeIsNamedWithItsPosition(String pattern, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> open(pattern, ""))
        .withMessageContaining("TLOG_PATTERN_OWN: ")
        .withMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({
    "%c{2.}, com.shop.Orders, the whole name",
    "%d{DATE}, '2026-01-31 13:00:05,031', 'yyyy-MM-dd HH:mm:ss,SSS'",
    "%ex{short.className}, '', the whole trace",
    "%ex{-2}, '', no frames"
  })
  void unusableOptionFallsBackWithOneNotice(String word, String line, String instead)
      throws IOException {
    try (StandardError err = new StandardError()) {
      assertThat(written(word + word, log -> log.info("paid"))).isEqualTo(line + line);
      assertThat(err.notices()).singleElement().asString().endsWith("it prints " + instead);
    }
  }

  @Test
  void applicationNameIsTheOneThatBootSets() throws IOException {
    assertThat(written("[%applicationName]", log -> log.info("paid"))).isEqualTo("[]");
    System.setProperty("APPLICATION_NAME", "shop");
    try {
      assertThat(written("[%-5applicationName]", log -> log.info("paid"))).isEqualTo("[shop ]");
    } finally {
      System.clearProperty("APPLICATION_NAME");
    }
  }

  @Test
  void anyTextIsAPatternOrAClearMistake() {
    String[] pieces = {
      "%", "(", ")", "{", "}", "'", "\\", "${", ":-", "-", ".", "5", "m", "d", "ex", "replace", "X",
      ",", "$", "c", "é😀", "clr", "prefix"
    };
    Random random = new Random(25);
    int opened = 0;
    try (StandardError unused = new StandardError()) {
      for (int i = 0; i < 3000; i++) {
        String pattern =
            "%"
                + random
                    .ints(1 + random.nextInt(7), 0, pieces.length)
                    .mapToObj(n -> pieces[n])
                    .collect(joining());
        try (RootLogger log = open(pattern, "")) {
          log.named("a.é😀.b").info("é😀\n", "k", 1);
          assertThat(log.counters()).as(pattern).containsEntry("dropped", 0L);
          opened++;
        } catch (IllegalArgumentException e) {
          assertThat(e).as(pattern).hasMessageContaining(" at position ");
        }
      }
    }
    assertThat(opened).isGreaterThan(100);
  }

  @Test
  void usualPatternAppliesToAllTextThatDoesNotOptOut() throws IOException {
    System.setProperty("tlog.pattern", "${shop.mark:-${shop.other:->}} %m%n");
    try (RootLogger log =
        Tlog.builder()
            .output("%1$s/a.log,%1$s/b.log?pattern=off,%1$s/c.json".formatted(folder))
            .build()) {
      log.info("paid");
    }

    assertThat(folder.resolve("a.log")).hasContent("> paid");
    assertThat(folder.resolve("b.log")).content().contains("INF");
    assertThat(folder.resolve("c.json")).content().startsWith("{");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "date=off",
        "time=ms",
        "scheme=light",
        "file=off",
        "method=off",
        "showtags=off",
        "levelwidth=3",
        "filewidth=9",
        "messagewidth=9",
        "idwidth=4"
      })
  void optionOfConsoleTextOptsOutOfTheUsualPattern(String option) throws IOException {
    System.setProperty("tlog.pattern", "> %m%n");
    try (RootLogger log =
        Tlog.builder()
            .output("%1$s/a.log?%2$s,%1$s/b.log?utc&color=off".formatted(folder, option))
            .build()) {
      log.info("paid");
    }

    assertThat(folder.resolve("a.log")).content().contains("INF", "paid");
    assertThat(folder.resolve("b.log")).hasContent("> paid");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> open("%m", "&" + option))
        .withMessageContaining("is unknown here");
  }

  @Test
  void patternOffLeavesTheFormatAlone() {
    try (RootLogger log =
        Tlog.builder()
            .output("%1$s/a.json?pattern=off,%1$s/b.log?format=json&pattern=off".formatted(folder))
            .build()) {
      log.info("paid");
    }

    assertThat(folder.resolve("a.json")).content().startsWith("{");
    assertThat(folder.resolve("b.log")).content().startsWith("{");
  }

  @Test
  void mistakeInTheUsualPatternLeavesTheConsoleText() throws Exception {
    Child child =
        Child.of(Logs.class).env("TLOG_PATTERN", "%bogus").env("TLOG_PATTERN_AUDIT", "%m").run();

    assertThat(child.err().lines())
        .satisfiesExactly(
            notice ->
                assertThat(notice).contains("TLOG_PATTERN is ignored", "%bogus at position 1"),
            line -> assertThat(line).contains("INF", "started"));
  }

  static final class Logs {
    private Logs() {}

    public static void main(String[] arguments) {
      Tlog.info("started");
    }
  }

  @Test
  void quotesAroundAWholePatternAreDropped() throws IOException {
    Consumer<Logger> calls = log -> log.info("paid");

    assertThat(written("\"%p \"%m\"%n\"", calls)).isEqualTo("INFO \"paid\"\n");
    assertThat(written("'%m%n%ex'", calls)).isEqualTo("paid\n");
    assertThat(written("\"%p\",\"%m\"%n", calls)).isEqualTo("\"INFO\",\"paid\"\n");
    assertThat(written("\"%m%nopex\"", calls)).isEqualTo("\"paid\"");
  }

  @Test
  void charsetEncodesLinesOfAnyLength() throws IOException {
    String message = "订单😀".repeat(1000);
    try (RootLogger log = open("%m%n", "&charset=GBK")) {
      log.info(message);
    }

    assertThat(folder.resolve("app.txt")).hasBinaryContent((message + "\n").getBytes("GBK"));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> open("%m", "&charset=UTF-16"))
        .withMessageContaining("does not write ASCII");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> open("%m", "&charset=GBX"))
        .withMessageContaining("not a charset");
  }

  @Test
  void lineAllocatesNothing() {
    System.setProperty(
        "tlog.pattern.own",
        "%d %clr(%-5p) %r [%15.15t] %-20.20c{10} %X %X{a:-b} %correlationId%marker %replace(%m){'(p)aid', '$1'} %kvp %lsn%n%wEx");
    try (RootLogger root =
        Tlog.builder().output("discard?pattern=own&color=on&charset=GBK").build()) {
      Logger log = root.named("com.shop.Orders").tags("audit");

      assertThat(
              Allocation.perCall(
                  () ->
                      log.at(Level.INFO).put("n", 1).put("ok", true).put("who", "ann").log("paid"),
                  0))
          .isZero();
    }
  }
}
