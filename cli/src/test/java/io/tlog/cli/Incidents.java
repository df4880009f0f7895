package io.tlog.cli;

import io.tlog.Id;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.SpanBuilder;
import io.tlog.Tlog;
import io.tlog.cli.demo.SimulatedClock;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;

/**
 * Writes a seeded incident: a shop's requests with one planted cause, or none, among decoys.
 *
 * <p>The decoys are fields with few and with many values, numbers, ids, a sequence number, a field
 * that follows the cause two times in three, fields that restate the outcome, background failures,
 * a warning that was always there, and a second endpoint that is slower and fails more often.
 */
final class Incidents {
  enum Cause {
    FIELD,
    PAIR,
    SLOWER_CHILD,
    MORE_CALLS,
    NEW_EXCEPTION,
    NONE
  }

  private enum Question {
    FAILED,
    SLOWER,
    SINCE
  }

  private static final Instant START = Instant.parse("2026-03-01T10:00:00Z");
  private static final List<String> CHILDREN = List.of("cache", "query", "pricing");

  private final SplittableRandom random;
  private final SimulatedClock clock = new SimulatedClock(START);
  private final Cause cause;
  private final Question question;
  private final int requests;
  private final int onset;

  /** How many of the requests that the cause applies to are hit by it. */
  private final double strength;

  private final String child;
  private final int field;
  private final int otherField;

  Incidents(long seed, Cause cause) {
    random = new SplittableRandom(seed);
    this.cause = cause;
    List<Question> questions =
        switch (cause) {
          case FIELD, PAIR -> List.of(Question.FAILED, Question.SLOWER);
          case SLOWER_CHILD, MORE_CALLS -> List.of(Question.SLOWER, Question.SINCE);
          case NEW_EXCEPTION -> List.of(Question.SINCE, Question.FAILED);
          case NONE -> List.of(Question.values());
        };
    question = questions.get(random.nextInt(questions.size()));
    requests = 600 + random.nextInt(1400);
    onset = (int) (requests * (0.5 + 0.3 * random.nextDouble()));
    strength = 0.4 + 0.5 * random.nextDouble();
    child = CHILDREN.get(random.nextInt(CHILDREN.size()));
    field = random.nextInt(4);
    otherField = (field + 1 + random.nextInt(3)) % 4;
  }

  /** Returns the options that select the requests in question. */
  List<String> selection() {
    return switch (question) {
      case FAILED -> List.of("--failed");
      // With no cause, spans do set slow requests apart. So a random fifth is selected instead.
      case SLOWER ->
          cause == Cause.NONE ? List.of("--where", "reported=true") : List.of("--slower", "120ms");
      case SINCE -> List.of("--since", START.plusSeconds(onset).toString());
    };
  }

  /** Whether a finding of {@code why --format json} is the planted cause, and nothing else. */
  boolean isCause(Map<?, ?> finding) {
    Object kind = finding.get("kind");
    Set<?> conditions = Set.copyOf((List<?>) finding.get("conditions"));
    return switch (cause) {
      case FIELD -> conditions.equals(Set.of("f" + field + "=a"));
      case PAIR -> conditions.equals(Set.of("f" + field + "=a", "f" + otherField + "=a"));
      case SLOWER_CHILD ->
          kind.equals("self_time") && finding.get("span").equals(child + " [shop]");
      case MORE_CALLS -> kind.equals("calls") && finding.get("span").equals(child + " [shop]");
      case NEW_EXCEPTION ->
          kind.equals("exception")
              && finding.get("value").toString().contains("ArithmeticException");
      case NONE -> false;
    };
  }

  Path write(Path file) {
    try (RootLogger log =
        Tlog.builder()
            .output(file + "?buffer=1MB")
            .labels("service", "shop")
            .clock(clock)
            .idSource(() -> new Id(random.nextLong(), random.nextLong()))
            .build()) {
      for (int i = 0; i < requests; i++) {
        clock.set(START.plusSeconds(i));
        request(log, i);
      }
    }
    return file;
  }

  private void request(Logger log, int number) {
    boolean report = chance(0.15);
    int[] values = IntStream.range(0, 12).map(i -> random.nextInt(3 + i * i / 3)).toArray();
    boolean applies =
        switch (cause) {
          case FIELD -> values[field] == 0;
          case PAIR -> values[field] == 0 && values[otherField] == 0;
          case NONE -> false;
          default -> number >= onset;
        };
    boolean hit = applies && !report && chance(strength);
    boolean byField = hit && (cause == Cause.FIELD || cause == Cause.PAIR);
    SpanBuilder builder =
        log.span(report ? "GET /report" : "POST /order")
            .put("sequence", number)
            .put("user", "u" + random.nextInt(400))
            .put("session", Long.toHexString(random.nextLong()))
            .put("cents", random.nextInt(90_000))
            .put("agent", report ? "cron" : "browser")
            .put("reported", chance(0.2))
            .put("follower", chance(2 / 3.0) ? values[field] : random.nextInt(3));
    for (int i = 0; i < values.length; i++) {
      builder.put("f" + i, Character.toString('a' + values[i] % 26).repeat(1 + values[i] / 26));
    }
    Instant began = clock.instant();
    Span request = builder.start();
    work(report ? 25 : 4);
    Span service = request.start("service");
    work(2);
    for (String name : CHILDREN) {
      boolean here = hit && name.equals(child);
      int calls =
          here && cause == Cause.MORE_CALLS ? 10 + random.nextInt(15) : 1 + random.nextInt(2);
      boolean slow =
          here && (cause == Cause.SLOWER_CHILD || (byField && question == Question.SLOWER));
      for (int i = 0; i < calls; i++) {
        service.run(name, span -> work(slow ? 110 : 8), "rows", random.nextInt(50));
      }
    }
    service.finish();
    if (chance(0.1)) {
      request.warn("cache miss for key {}", random.nextInt());
    }
    Exception error =
        hit && cause == Cause.NEW_EXCEPTION
            ? new ArithmeticException("order " + number + " has no price")
            : (byField && question == Question.FAILED) || chance(report ? 0.12 : 0.03)
                ? new TimeoutException("after " + random.nextInt(900) + " ms")
                : null;
    if (error != null) {
      error.setStackTrace(new StackTraceElement[0]);
      request.error("order {} failed", number);
    }
    request.finish(
        "status",
        error == null ? 200 : 500,
        "took_ms",
        Duration.between(began, clock.instant()).toMillis(),
        "err",
        error);
  }

  private boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  private void work(double usualMillis) {
    clock.passMillis(usualMillis * Math.exp(0.45 * random.nextGaussian()));
  }
}
