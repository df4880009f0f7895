package differential;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.core.AppenderBase;
import io.tlog.Event;
import io.tlog.Tlog;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.Marker;
import org.slf4j.MarkerFactory;
import org.slf4j.event.Level;
import org.slf4j.spi.CallerBoundaryAware;
import org.slf4j.spi.LocationAwareLogger;
import org.slf4j.spi.LoggingEventBuilder;

/**
 * Logs through SLF4J, and prints a line for each event that the provider records. The test compiles
 * it, because its libraries are kept off the tests' class path.
 */
public final class Calls {
  private static final Random RANDOM = new Random(20261221);
  private static final Semaphore DISCONNECTS = new Semaphore(0);
  private static final String[] LOGGERS = {
    "app", "a", "a.b", "a.b.C", "a.b$Inner", "a.bc", "a.b.quiet", "a.b.quiet.loud", "off.X", "ROOT"
  };
  private static final String[] PATTERNS = {
    "",
    "plain",
    "{}",
    "{}{}",
    "a {} b {} c {}",
    "{} {} {} {} {}",
    "{",
    "}{",
    "{{}}",
    "{ }",
    "{0}",
    "\\{}",
    "\\{} {}",
    "{} \\{}",
    "\\\\{}",
    "\\\\\\{} {}",
    "{}\\",
    "%s %d {}",
    "é😀 {}\n\t{}",
    null
  };

  record Point(int x, String name) {}

  record Login(String user, String password) {}

  static final class Printing {
    private final Supplier<String> text;

    Printing(Supplier<String> text) {
      this.text = text;
    }

    @Override
    public String toString() {
      return text.get();
    }
  }

  public static void main(String[] args) throws Exception {
    if (args[0].equals("logback")) {
      OnLogback.listen(System.getenv("TLOG_LEVEL"));
    } else {
      OnTlog.listen();
    }
    switch (args[1]) {
      case "mix" -> inThreads(Calls::slf4j, 1500);
      case "bridges" -> inThreads(Bridges::call, 200);
      case "secrets" -> secrets();
      default -> Kafka.connect(args[1]);
    }
  }

  /** One at a time, so that the order is fixed. None may inherit the MDC of the main thread. */
  private static void inThreads(Runnable call, int count) throws InterruptedException {
    MDC.put("parent", "main");
    call.run();
    for (String name : List.of("worker-1", "pool 2 [é]", "worker-3")) {
      Thread thread =
          new Thread(
              () -> {
                for (int i = 0; i < count; i++) {
                  changeMdc();
                  call.run();
                }
              },
              name);
      thread.setUncaughtExceptionHandler(
          (failed, e) -> {
            e.printStackTrace();
            System.exit(1);
          });
      thread.start();
      thread.join();
    }
  }

  @SafeVarargs
  private static <T> T any(T... choices) {
    return choices[RANDOM.nextInt(choices.length)];
  }

  private static void changeMdc() {
    switch (RANDOM.nextInt(16)) {
      case 0, 1, 2 -> MDC.put(any("user", "request.id"), any("7", "", "a b", null));
      case 3 -> MDC.remove("user");
      case 4 -> MDC.clear();
      case 5 -> MDC.setContextMap(Map.of("tenant", "acme"));
      default -> {}
    }
  }

  private static Throwable error() {
    Throwable error =
        any(
            new IllegalStateException("bad {}"),
            new Error(),
            new RuntimeException("outer", new java.io.IOException("two\nlines", new Error(""))));
    if (RANDOM.nextInt(3) == 0) {
      error.addSuppressed(new IllegalArgumentException("in close", new Error("why")));
    }
    return error;
  }

  private static Object value() {
    Object[] loop = {1, null};
    loop[1] = loop;
    return Calls.<Object>any(
        null,
        "text",
        "{}",
        "\\",
        42,
        -1L,
        1.5f,
        Double.NaN,
        'c',
        true,
        Level.WARN,
        new BigDecimal("1.50"),
        Duration.ofMillis(1500),
        new StringBuilder("built"),
        new int[] {1, 2},
        new byte[] {-1},
        new char[] {'a', 'b'},
        new double[0],
        new Object[] {"a", new long[] {3}, null},
        loop,
        List.of(1, "b"),
        Optional.empty(),
        new TreeMap<>(Map.of("k", 1, "l", List.of())),
        new Point(1, "p"),
        new Printing(() -> null),
        new Printing(
            () -> {
              throw new IllegalStateException("in toString");
            }),
        error(),
        error());
  }

  private static Object[] values() {
    Object[] values = new Object[RANDOM.nextInt(6)];
    Arrays.setAll(values, i -> value());
    return RANDOM.nextInt(12) == 0 ? null : values;
  }

  private static Marker marker() {
    return MarkerFactory.getMarker(any("AUDIT", "billing"));
  }

  private static void slf4j() {
    Logger log = LoggerFactory.getLogger(any(LOGGERS));
    String pattern = any(PATTERNS);
    switch (RANDOM.nextInt(20)) {
      case 0 -> log.info(pattern);
      case 1 -> log.trace(pattern, value());
      case 2 -> log.info(pattern, value());
      case 3 -> log.warn(pattern, value(), value());
      case 4 -> log.error(pattern, values());
      case 5 -> log.debug(pattern, values());
      case 6 -> log.error(pattern, RANDOM.nextInt(5) == 0 ? null : error());
      case 7 -> log.warn(pattern, value(), error());
      case 8 -> log.debug(marker(), pattern);
      case 9 -> log.info(marker(), pattern, value());
      case 10 -> log.error(marker(), pattern, value(), value());
      case 11 -> log.warn(marker(), pattern, values());
      case 12 -> log.warn(marker(), pattern, error());
      case 13 -> fluent(log).log(pattern);
      case 14 -> fluent(log).log(pattern, value(), value());
      case 15 -> fluent(log).setMessage(() -> pattern).log();
      case 16 -> Wrapper.locationAware(log, pattern);
      case 17 -> Wrapper.bounded(log, pattern);
      case 18 -> log.error("{} {}", log.isDebugEnabled(), log.isEnabledForLevel(Level.WARN));
      default -> fluent(log).log(pattern, value());
    }
  }

  private static LoggingEventBuilder fluent(Logger log) {
    LoggingEventBuilder event = log.atLevel(any(Level.values()));
    for (int steps = RANDOM.nextInt(5); steps > 0; steps--) {
      Object value = value();
      switch (RANDOM.nextInt(5)) {
        case 0 -> event.addArgument(value);
        case 1 -> event.addArgument(() -> value);
        case 2 -> event.addMarker(marker());
        case 3 -> event.addKeyValue("k" + steps, Calls.<Object>any(1, "v", true, 2.5, null));
        default -> event.setCause(error());
      }
    }
    return event;
  }

  static final class Wrapper {
    static void locationAware(Logger log, String pattern) {
      ((LocationAwareLogger) log)
          .log(
              any(marker(), null),
              Wrapper.class.getName(),
              any(Level.values()).toInt(),
              pattern,
              values(),
              any(error(), null));
    }

    static void bounded(Logger log, String pattern) {
      LoggingEventBuilder event = fluent(log);
      if (event instanceof CallerBoundaryAware aware) {
        aware.setCallerBoundary(Wrapper.class.getName());
      }
      event.log(pattern);
    }
  }

  static final class Bridges {
    static void call() {
      String name = any(LOGGERS);
      var one = org.apache.log4j.Logger.getLogger(name);
      var two = org.apache.logging.log4j.LogManager.getLogger(name);
      var commons = org.apache.commons.logging.LogFactory.getLog(name);
      switch (RANDOM.nextInt(9)) {
        case 0 -> one.debug("log4j 1 {}");
        case 1 -> one.fatal("log4j 1", error());
        case 2 -> org.apache.log4j.MDC.put("one", "1");
        case 3 -> two.info("log4j 2 {} {}", 1, new Point(2, "p"));
        case 4 -> two.error("log4j 2 {}", "x", error());
        case 5 -> two.atWarn().withThrowable(error()).log("log4j 2 built {}", 3);
        case 6 -> org.apache.logging.log4j.ThreadContext.put("two", "2");
        case 7 -> commons.debug("commons {}");
        default -> commons.warn("commons", error());
      }
    }
  }

  private static void secrets() {
    Logger log = LoggerFactory.getLogger("app");
    log.info("as {}", new Login("ann", "hunter2"));
    log.info("with {}", Map.of("api_key", "hunter2"));
    log.info("password={} given", "hunter2");
    log.atInfo().addKeyValue("secret", "hunter2").log("pair");
    MDC.put("authorization", "hunter2");
    log.info("context");
  }

  static final class Kafka {
    static void connect(String address) throws InterruptedException {
      MDC.put("job", "orders");
      // It wants metadata far more often than it may reconnect, so every run has it give up.
      // An idempotent producer would poll from one of two places, by chance.
      Map<String, Object> settings =
          Map.of(
              "bootstrap.servers",
              address,
              "client.id",
              "orders",
              "enable.idempotence",
              false,
              "enable.metrics.push",
              false,
              "metadata.recovery.strategy",
              "none",
              "retry.backoff.ms",
              1,
              "retry.backoff.max.ms",
              1,
              "reconnect.backoff.ms",
              200);
      var producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
      // By the third failure it has said all that it says while it retries.
      DISCONNECTS.acquire(3);
      producer.close();
    }
  }

  private static void print(
      Object level,
      String logger,
      String thread,
      String message,
      Map<String, ?> fields,
      Set<String> tags,
      String caller,
      String error) {
    String line =
        String.join(
            " | ", "" + level, logger, thread, message, "" + fields, "" + tags, caller, error);
    System.out.println(line.replace("\n", "<LF>"));
    if (message.contains("Bootstrap broker")) {
      DISCONNECTS.release();
    }
  }

  static final class OnLogback extends AppenderBase<ILoggingEvent> {
    static void listen(String levels) {
      LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
      context.reset();
      for (String rule : levels.split(",")) {
        String[] parts = (rule.contains("=") ? rule : "ROOT=" + rule).split("=");
        context.getLogger(parts[0]).setLevel(ch.qos.logback.classic.Level.toLevel(parts[1]));
      }
      // Logback needs telling of these; tlog knows them.
      context
          .getFrameworkPackages()
          .addAll(List.of("org.apache.commons.logging", "org.apache.logging"));
      OnLogback appender = new OnLogback();
      appender.setContext(context);
      appender.start();
      context.getLogger("ROOT").addAppender(appender);
    }

    @Override
    protected void append(ILoggingEvent event) {
      Map<String, Object> fields = new TreeMap<>(event.getMDCPropertyMap());
      if (event.getKeyValuePairs() != null) {
        event.getKeyValuePairs().forEach(pair -> fields.put(pair.key, pair.value));
      }
      Set<String> tags = new TreeSet<>();
      if (event.getMarkerList() != null) {
        event.getMarkerList().forEach(marker -> tags.add(marker.getName()));
      }
      StackTraceElement at = event.getCallerData()[0];
      print(
          event.getLevel(),
          event.getLoggerName(),
          event.getThreadName(),
          String.valueOf(event.getFormattedMessage()),
          fields,
          tags,
          "%s.%s(%s:%d)"
              .formatted(
                  at.getClassName(), at.getMethodName(), at.getFileName(), at.getLineNumber()),
          describe(event.getThrowableProxy()));
    }

    private static String describe(IThrowableProxy error) {
      if (error == null) {
        return "-";
      }
      var frames = Arrays.asList(error.getStackTraceElementProxyArray());
      return "%s: %s %s +%d cause(%s) suppressed%s"
          .formatted(
              error.getClassName(),
              error.getMessage(),
              frames.subList(0, frames.size() - error.getCommonFrames()).stream()
                  .map(frame -> frame.getStackTraceElement())
                  .toList(),
              error.getCommonFrames(),
              describe(error.getCause()),
              Arrays.stream(error.getSuppressed()).map(OnLogback::describe).toList());
    }
  }

  static final class OnTlog {
    static void listen() {
      Tlog.configure(
          "discard?thread=on&caller=on",
          (bytes, offset, length) -> append(Event.parse(bytes, offset, length)));
    }

    private static void append(Event event) {
      Map<String, Object> fields = new TreeMap<>(event.fields());
      Object error = fields.remove("err");
      var at = event.caller().orElseThrow();
      print(
          event.level().name(),
          event.loggerName(),
          event.toString().split("\"_h\":\"")[1].split("\"")[0],
          event.message(),
          fields,
          new TreeSet<>(event.tags()),
          "%s(%s:%d)".formatted(at.function(), at.file().replaceAll(".*/", ""), at.line()),
          describe(error));
    }

    private static String describe(Object value) {
      if (!(value instanceof Map<?, ?> error)) {
        return "-";
      }
      List<String> suppressed = new ArrayList<>();
      if (error.get("suppressed") instanceof List<?> others) {
        others.forEach(other -> suppressed.add(describe(other)));
      }
      return "%s: %s %s +%s cause(%s) suppressed%s"
          .formatted(
              error.get("type"),
              error.get("message"),
              error.get("stack"),
              error.containsKey("more") ? error.get("more") : 0,
              describe(error.get("cause")),
              suppressed);
    }
  }
}
