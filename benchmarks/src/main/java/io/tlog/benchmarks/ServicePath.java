package io.tlog.benchmarks;

import java.util.List;
import java.util.Locale;

/** A way in which services really log or trace, and who else offers it. */
enum ServicePath {
  CONSOLE("SLF4J, no configuration, console not a terminal", 20_000, Side.LOGGERS),
  JSON("SLF4J to a buffered JSON file", 20_000, Side.LOGGERS),
  ECS("the same, as `ecs`", 20_000, Side.LOGGERS),
  LOGSTASH("the same, as `logstash`", 20_000, Side.LOGGERS),
  OFF("SLF4J debug, switched off", 1_000_000, List.of(Side.LOGBACK, Side.LOG4J)),
  ERROR("SLF4J error with 60 frames, to the JSON file", 1000, List.of(Side.LOGBACK, Side.LOG4J)),
  SPAN("our span to an OTLP/HTTP endpoint", 16_000, List.of(Side.SDK, Side.BRAVE)),
  PROCESSOR("an SDK span through `TlogSpanProcessor` to the same", 16_000, List.of(Side.SDK));

  /** Who does the work. */
  enum Side {
    TLOG("tlog"),
    LOGBACK("Logback"),
    LOG4J("Log4j 2"),
    TINYLOG("tinylog"),
    SDK("OTel SDK"),
    BRAVE("Brave");

    static final List<Side> LOGGERS = List.of(LOGBACK, LOG4J, TINYLOG);

    final String title;

    Side(String title) {
      this.title = title;
    }
  }

  final String title;

  /** The calls in one round. */
  final int calls;

  @SuppressWarnings("ImmutableEnumChecker") // It is unmodifiable.
  final List<Side> peers;

  ServicePath(String title, int calls, List<Side> peers) {
    this.title = title;
    this.calls = calls;
    this.peers = peers;
  }

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns the path on which the peers are measured. They have one JSON format, their fastest. */
  ServicePath forPeers() {
    return this == ECS || this == LOGSTASH ? JSON : this == PROCESSOR ? SPAN : this;
  }
}
