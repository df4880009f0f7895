package io.tlog.slf4j;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.PatternLayout;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.classic.util.LogbackMDCAdapter;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.util.OptionHelper;
import io.tlog.Event;
import io.tlog.Span;
import io.tlog.Tlog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.MarkerFactory;
import org.slf4j.spi.LoggingEventBuilder;
import org.springframework.boot.ansi.AnsiOutput;
import org.springframework.boot.logging.logback.ColorConverter;
import org.springframework.boot.logging.logback.CorrelationIdConverter;
import org.springframework.boot.logging.logback.EnclosedInSquareBracketsConverter;
import org.springframework.boot.logging.logback.ExtendedWhitespaceThrowableProxyConverter;
import org.springframework.boot.logging.logback.WhitespaceThrowableProxyConverter;

/**
 * Generated patterns and calls give the same bytes here as in Logback, with Boot's converters added
 * to it.
 */
class PatternOracleTest {
  private static final int PATTERNS = 60;
  private static final int CALLS = 30;

  private static final List<String> WORDS =
      """
      d date d{ISO8601} d{STRICT} d{HH:mm:ss.SSS} date{"HH:mm:ss,SSS",Asia/Kolkata} d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX,UTC} d{ss.S'S'SSSSSS}
      d{EEEE'/'MMMM,Europe/Paris,fr} d{A'-'n} d{HH[:mm.SS]} ms micros ep epoch{seconds} p le level t thread c lo logger c{0} c{1} logger{12}
      logger{20} logger{36} m msg message C class{0} C{15} M method L line F file caller caller{1} caller{1..3} X mdc X{user} mdc{none:-nobody}
      X{traceId:-} ex exception{short} throwable{3} ex{full} ex{0} ex{40} ex{full,org.junit,Inner} ex{2,lambda} xEx xException{2} xThrowable rEx
      rootException{1} nopex nopexception wex wEx wEx{2} marker kvp kvp{NONE} kvp{single} maskedKvp{count} maskedKvp{SINGLE,who,list} cn
      contextName property{java.version} n correlationId correlationId{user(6),none(2)} esb{java.version} esb{unset}
      c{1.} C{1.} d{DEFAULT} d{ABSOLUTE} d{ABSOLUTE,Asia/Kolkata} ex{short.message} ex{-1} rEx{-1}
      """
          .lines()
          .flatMap(line -> Stream.of(line.split(" ")))
          .toList();

  private static final List<String> GROUPS =
      List.of(
          "(#)",
          "highlight(#)",
          "red(#)",
          "boldGreen(#)",
          "gray(#)",
          "white(#)",
          "boldCyan(#)",
          "black(#)",
          "clr(#)",
          "clr(#){}",
          "clr(#){faint}",
          "clr(#){bright_blue}",
          "esb(#)",
          "prefix(#)",
          "replace(#){'\\d+', '<$0>'}",
          "replace(#){\"(a)|(é)\", \"$2\\$\"}",
          "replace(#){'\\s', ''}",
          "replace(#){o,0}",
          "replace(#){'', '.'}");

  private static final List<String> LITERALS =
      List.of(
          " ",
          " - ",
          "[",
          "]",
          "\\%",
          "\\(",
          " \\)",
          "\\\\",
          "\\t",
          "\\n",
          "\\_x",
          " é→",
          ":",
          " {\"a\":1}",
          " ${java.version}",
          " ${unset:-none}",
          " ${unset:-${also.unset:-%p}} ",
          " ${CONTEXT_NAME} ");

  private static final List<String> WIDTHS =
      List.of("5", "-5", "20", "-40", ".1", ".-1", ".7", "10.10", "-8.-12", "30.4", ".0");
  private static final List<String> TEXTS =
      List.of(
          "", "paid", "café au lait", "a \"b\" \\ 12", "订单😀 done 😀", "x".repeat(70), "100%d {x}");
  private static final List<String> LOGGERS =
      List.of(
          "ROOT",
          "a",
          "com.shop.Orders",
          "com.shop.pay.cards.Visa$Line",
          "org.springframework.web.servlet.DispatcherServlet",
          "é.über.straße.Größe",
          "abcdef.ghijk",
          "a..b.cdefghijklm.");

  @TempDir Path folder;

  private Random random;

  @AfterEach
  void restore() {
    Tlog.configure("discard");
    Tlog.setLevels("");
    MDC.clear();
    AnsiOutput.setEnabled(AnsiOutput.Enabled.DETECT);
    System.getProperties().keySet().removeIf(key -> key.toString().startsWith("tlog.pattern."));
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private String pattern(int depth) {
    StringBuilder pattern = new StringBuilder();
    for (int left = 1 + random.nextInt(depth == 0 ? 7 : 3); left > 0; left--) {
      String width = random.nextInt(3) == 0 ? any(WIDTHS) : "";
      boolean group = depth < 3 && random.nextInt(4) == 0;
      // Logback reads a brace after a group as its options, and a letter after a word as part of
      // it.
      pattern
          .append('%')
          .append(width)
          .append(group ? any(GROUPS).replace("#", pattern(depth + 1)) : any(WORDS));
      pattern
          .append(pattern.charAt(pattern.length() - 1) == ')' ? " " : "")
          .append(random.nextInt(4) == 0 ? "" : any(LITERALS));
    }
    return pattern.toString();
  }

  private static final class Inner extends RuntimeException {
    Inner(String message, Throwable cause) {
      super(message, cause);
    }

    @Override
    public String getLocalizedMessage() {
      return "localised";
    }
  }

  private Throwable error(int depth) {
    Throwable cause = depth < 3 && random.nextBoolean() ? error(depth + 1) : null;
    String message = random.nextInt(4) == 0 ? null : any(TEXTS);
    Throwable error =
        random.nextInt(4) == 0
            ? new Inner(message, cause)
            : new IllegalStateException(message, cause);
    // The whole stack would only make the test slow.
    StackTraceElement[] frames = error.getStackTrace();
    error.setStackTrace(Arrays.copyOfRange(frames, 0, random.nextInt(8) == 0 ? 0 : depth + 9));
    if (depth < 2 && random.nextInt(3) == 0) {
      error.addSuppressed(error(depth + 1));
    }
    return error;
  }

  private Consumer<org.slf4j.Logger> call() {
    org.slf4j.event.Level level = any(List.of(org.slf4j.event.Level.values()));
    String text = any(TEXTS);
    Object argument = any(List.of(7, "ann", 1.5, List.of(1, 2)));
    Throwable error = random.nextInt(3) == 0 ? error(0) : null;
    int extras = random.nextInt(8);
    return log -> {
      LoggingEventBuilder event = log.atLevel(level).setCause(error);
      if ((extras & 1) != 0) {
        event =
            event
                .addKeyValue("count", argument)
                .addKeyValue("who", text)
                .addKeyValue("list", List.of("a", true));
      }
      if ((extras & 2) != 0) {
        event =
            event
                .addMarker(MarkerFactory.getMarker("audit"))
                .addKeyValue("map", Map.of("k", 0.1f))
                .addKeyValue("none", (Object) null);
      }
      if ((extras & 4) != 0) {
        event =
            event
                .addMarker(MarkerFactory.getMarker("slow"))
                .addKeyValue("took", Duration.ofMillis(1500));
      }
      event.log(text + " {}", argument);
    };
  }

  private static PatternLayout layout(LoggerContext context, String pattern) throws Exception {
    PatternLayout layout = new PatternLayout();
    layout.setContext(context);
    layout.getInstanceConverterMap().put("clr", ColorConverter::new);
    layout.getInstanceConverterMap().put("correlationId", CorrelationIdConverter::new);
    layout.getInstanceConverterMap().put("esb", EnclosedInSquareBracketsConverter::new);
    layout.getInstanceConverterMap().put("wex", WhitespaceThrowableProxyConverter::new);
    layout.getInstanceConverterMap().put("wEx", ExtendedWhitespaceThrowableProxyConverter::new);
    layout.setPattern(OptionHelper.substVars(pattern, context));
    layout.start();
    assertThat(layout.isStarted()).as(pattern).isTrue();
    return layout;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void linesAreTheSameBytes(int seed) throws Exception {
    random = new Random(seed);
    boolean packaging = seed % 2 == 0;
    AnsiOutput.setEnabled(seed % 3 == 0 ? AnsiOutput.Enabled.NEVER : AnsiOutput.Enabled.ALWAYS);
    LoggerContext logback = new LoggerContext();
    logback.setName("default");
    logback.setMDCAdapter(new LogbackMDCAdapter());
    logback.setPackagingDataEnabled(packaging);
    List<PatternLayout> layouts = new ArrayList<>();
    StringJoiner outputs = new StringJoiner(",");
    for (int i = 0; i < PATTERNS; i++) {
      String pattern = pattern(0) + " |%n";
      layouts.add(layout(logback, pattern));
      System.setProperty("tlog.pattern.p" + i, pattern);
      outputs.add(
          "%s/%d.log?pattern=p%2$d&buffer=64KB&color=%s&packaging=%s"
              .formatted(folder, i, seed % 3 != 0, packaging));
    }
    AtomicReference<Instant> time = new AtomicReference<>();
    Tlog.configure(
        outputs.toString(),
        (bytes, offset, length) ->
            time.set(Event.parse(bytes, offset, length).time().orElseThrow()));
    Tlog.setLevels("trace");
    List<StringBuilder> expected = layouts.stream().map(unused -> new StringBuilder()).toList();
    AppenderBase<ILoggingEvent> appender =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            ((LoggingEvent) event).setInstant(time.get());
            IntStream.range(0, PATTERNS)
                .forEach(i -> expected.get(i).append(layouts.get(i).doLayout(event)));
          }
        };
    appender.start();
    logback.getLogger("ROOT").addAppender(appender);
    logback.getLogger("ROOT").setLevel(Level.TRACE);

    for (int i = 0; i < CALLS; i++) {
      MDC.clear();
      logback.getMDCAdapter().clear();
      for (int entries = random.nextInt(7); entries > 0; entries--) {
        String key =
            any(List.of("user", "traceId", "spanId", "tenant", "request.id", "é", "a", "q"));
        String value = any(TEXTS);
        MDC.put(key, value);
        logback.getMDCAdapter().put(key, value);
      }
      String name = any(LOGGERS);
      Consumer<org.slf4j.Logger> call = call();
      Stream.of(LoggerFactory.getLogger(name), logback.getLogger(name)).forEach(call);
    }

    assertThat(Tlog.flush()).isTrue();
    for (int i = 0; i < PATTERNS; i++) {
      String[] ours = Files.readString(folder.resolve(i + ".log")).split("\n", -1);
      String[] theirs =
          new String(expected.get(i).toString().getBytes(UTF_8), UTF_8).split("\n", -1);
      for (int line = 0; line < Math.min(ours.length, theirs.length); line++) {
        assertThat(ours[line]).as(layouts.get(i).getPattern()).isEqualTo(theirs[line]);
      }
      assertThat(ours).as(layouts.get(i).getPattern()).hasSameSizeAs(theirs);
    }
  }

  @Test
  void heldLogKeepsItsMdcApartFromItsFields() throws IOException {
    System.setProperty("tlog.pattern.own", "%p [%X] %m%n");
    Tlog.configure(folder.resolve("app.log") + "?pattern=own&frames=1");
    Tlog.setHold("debug");
    try (Span span = Tlog.start("request")) {
      MDC.put("user", "ann");
      LoggerFactory.getLogger("shop").atDebug().addKeyValue("n", 1).log("looked up");
      MDC.clear();
      Tlog.releaseHeld();
    } finally {
      Tlog.setHold("");
    }

    assertThat(folder.resolve("app.log")).hasContent("DEBUG [user=ann] looked up");
  }

  @Test
  void circleOfCausesPrintsAsInLogback() throws Exception {
    Exception outer = new Exception("outer");
    outer.initCause(new Exception("inner", outer));
    System.setProperty("tlog.pattern.own", "%ex");
    Tlog.configure(folder.resolve("app.log") + "?pattern=own");

    LoggerFactory.getLogger("shop").error("failed", outer);

    assertThat(folder.resolve("app.log"))
        .hasContent(ThrowableProxyUtil.asString(new ThrowableProxy(outer)));
  }
}
