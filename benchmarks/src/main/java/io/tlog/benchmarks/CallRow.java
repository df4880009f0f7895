package io.tlog.benchmarks;

import static io.tlog.benchmarks.CallRow.Ratio.SPEED;
import static io.tlog.benchmarks.CallRow.Ratio.TIME;
import static io.tlog.benchmarks.CallRow.Suite.EXPORT;
import static io.tlog.benchmarks.CallRow.Suite.LOG;
import static io.tlog.benchmarks.CallRow.Suite.METRIC;
import static io.tlog.benchmarks.CallRow.Suite.OFF;
import static io.tlog.benchmarks.CallRow.Suite.SHARED_METRIC;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A row of the table of calls. To add one, write its JMH methods and add a line to {@link #ALL}.
 *
 * @param name what selects it on the command line
 * @param peers what it is compared with; of several, the fastest counts
 */
record CallRow(String name, String title, Case ours, Ratio ratio, List<Case> peers) {
  /** A class of JMH methods, and how they are measured. */
  enum Suite {
    OFF(OffCalls.class, 1, 1, false),
    LOG(LogCalls.class, 1, 3, false),

    EXPORT(ExportCalls.class, 1, 9, true),
    METRIC(MetricCalls.class, 1, 2, false),
    SHARED_METRIC(MetricCalls.class, 2, 2, false),
    MICROMETER(MicrometerCalls.class, 1, 2, false);

    final Class<?> methods;
    final int threads;
    final int warmUpSeconds;

    /** Whether the cost is the CPU time of the process, and not the time that the caller waits. */
    final boolean countsAllThreads;

    Suite(Class<?> methods, int threads, int warmUpSeconds, boolean countsAllThreads) {
      this.methods = methods;
      this.threads = threads;
      this.warmUpSeconds = warmUpSeconds;
      this.countsAllThreads = countsAllThreads;
    }
  }

  /** One JMH method, with the title that it has as a peer. */
  record Case(Suite suite, String method, String title) {
    String benchmark() {
      return suite.methods.getName() + "." + method;
    }
  }

  /** Which way round a row's goal is stated. */
  enum Ratio {
    SPEED,
    TIME;

    String of(List<double[]> ours, List<double[]> peer) {
      return this == SPEED
          ? PairedRatio.of(peer, ours) + " the speed"
          : PairedRatio.of(ours, peer) + " the time";
    }
  }

  static final List<Case> LOGGERS =
      List.of(
          new Case(LOG, "log4jInMessage", "Log4j 2, garbage-free, fields inside the message"),
          new Case(LOG, "log4jAsFields", "Log4j 2, fields in a map message"),
          new Case(LOG, "logback", "Logback"));
  private static final List<Case> FLOOR = peer(LOG, "floor", "the floor");
  private static final List<Case> SDK_LOG = peer(EXPORT, "sdkLog", "OTel SDK");
  private static final List<Case> SDK_SPAN = peer(EXPORT, "sdkSpan", "OTel SDK");
  private static final List<Case> LOG4J_OFF = peer(OFF, "log4j", "Log4j 2");
  private static final List<Case> QUEUE = peer(EXPORT, "log", "our memory queue");

  static final List<CallRow> ALL =
      List.of(
          row("typed", "typed call → binary event", LOG, "typed", SPEED, LOGGERS),
          row("floor", "typed call, against the floor", LOG, "typed", TIME, FLOOR),
          row(
              "jfr",
              "typed call, against a JFR event",
              LOG,
              "typed",
              TIME,
              peer(LOG, "jfr", "JFR")),
          row("json", "typed call → JSON line", LOG, "typedJson", SPEED, LOGGERS),
          row("printw", "`printw` → binary event", LOG, "pairs", SPEED, LOGGERS),
          row(
              "held",
              "debug log, held and discarded",
              LOG,
              "held",
              TIME,
              peer(LOG, "typed", "typed call")),
          row(
              "held-in-span",
              "the same, against a log in a span",
              LOG,
              "held",
              TIME,
              peer(LOG, "typedInSpan", "typed call")),
          row("log-otlp", "log → OTLP bytes, all threads", EXPORT, "log", SPEED, SDK_LOG),
          row("span-otlp", "span → OTLP bytes, all threads", EXPORT, "span", SPEED, SDK_SPAN),
          row("off-level", "switched-off level", OFF, "level", TIME, LOG4J_OFF),
          row("off-topic", "switched-off topic, others on", OFF, "topic", TIME, LOG4J_OFF),
          row("spool", "log through the spool, all threads", EXPORT, "logToSpool", TIME, QUEUE),
          row(
              "counter",
              "counter with one attribute",
              METRIC,
              "counter",
              TIME,
              peer(METRIC, "sdkCounter", "OTel SDK")),
          row(
              "counter-2",
              "counter with one attribute, two threads",
              SHARED_METRIC,
              "counter",
              TIME,
              peer(SHARED_METRIC, "sdkCounter", "OTel SDK")),
          row(
              "bound",
              "bound counter",
              METRIC,
              "boundCounter",
              TIME,
              peer(METRIC, "prometheusCounter", "Prometheus client")),
          row(
              "bound-2",
              "bound counter, two threads",
              SHARED_METRIC,
              "boundCounter",
              TIME,
              peer(SHARED_METRIC, "prometheusCounter", "Prometheus client")),
          row(
              "summary",
              "bound summary",
              METRIC,
              "boundSummary",
              TIME,
              peer(METRIC, "sdkHistogram", "OTel SDK")),
          row(
              "summary-2",
              "bound summary, two threads",
              SHARED_METRIC,
              "boundSummary",
              TIME,
              peer(SHARED_METRIC, "sdkHistogram", "OTel SDK")),
          micrometer("increment", "Micrometer's counter"),
          micrometer("timing", "Micrometer's timer"),
          micrometer("histogram", "Micrometer's timer with a histogram"));

  private static CallRow micrometer(String method, String title) {
    return row(
        method,
        title,
        Suite.MICROMETER,
        method,
        TIME,
        peer(Suite.MICROMETER, method + "InOtlp", "its OTLP registry"));
  }

  private static List<Case> peer(Suite suite, String method, String title) {
    return List.of(new Case(suite, method, title));
  }

  private static CallRow row(
      String name, String title, Suite suite, String method, Ratio ratio, List<Case> peers) {
    return new CallRow(name, title, new Case(suite, method, "tlog"), ratio, peers);
  }

  static Optional<CallRow> named(String name) {
    return ALL.stream().filter(row -> row.name.equals(name)).findAny();
  }

  static String listing() {
    return ALL.stream()
        .map(row -> "  %-12s%s".formatted(row.name, row.title))
        .collect(joining("\n"));
  }

  Stream<Case> cases() {
    return Stream.concat(Stream.of(ours), peers.stream());
  }
}
