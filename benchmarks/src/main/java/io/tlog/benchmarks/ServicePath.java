package io.tlog.benchmarks;

import java.util.List;
import java.util.Locale;

/** A way in which services really log or trace, and who else offers it. */
enum ServicePath {
  CONSOLE("SLF4J, no configuration, console not a terminal", 20_000, Side.LOGGERS),
  CONSOLE_LOGS("the same with `only=logs`", CONSOLE),
  PIPE(
      "SLF4J to `stdout?buffer=1MB` on a pipe; the peer is `AsyncAppender`",
      4000,
      List.of(Side.LOGBACK)),
  SUPPRESSED(
      "SLF4J, suppressed by `TLOG_REPEATS`; the peer is `DuplicateMessageFilter`",
      200_000,
      List.of(Side.LOGBACK)),
  PATTERN(
      "SLF4J to a buffered file, with the same pattern on both sides",
      20_000,
      List.of(Side.LOGBACK)),
  BESIDE(
      "the same through Logback, with `tlog-logback` and without", 20_000, List.of(Side.LOGBACK)),
  BESIDE_SPAN("the same in a span, so that the MDC has its ids", BESIDE),
  BESIDE_OFF("the same at debug, switched off", 1_000_000, List.of(Side.LOGBACK)),
  BESIDE_HELD("the same at debug, held and discarded; the peer writes it", BESIDE),
  JSON("SLF4J to a buffered JSON file", 20_000, Side.LOGGERS),
  ECS("the same, as `ecs`", JSON),
  LOGSTASH("the same, as `logstash`", JSON),
  MASKED("the JSON file, with all four masks on; the peers have none", JSON),
  OFF("SLF4J debug, switched off", 1_000_000, List.of(Side.LOGBACK, Side.LOG4J)),
  ERROR("SLF4J error with 60 frames, to the JSON file", 500, List.of(Side.LOGBACK, Side.LOG4J)),
  LOG_OTLP(
      "SLF4J to OTLP/HTTP; the peer is Logback with the appender", 8000, List.of(Side.SDK_JDK)),
  SPAN("our span to OTLP/HTTP", 8000, List.of(Side.SDK, Side.SDK_JDK, Side.BRAVE)),
  PROCESSOR("an SDK span through `TlogSpanProcessor` to OTLP/HTTP", SPAN),
  SPAN_SPOOL("our span, with a spool", SPAN),
  PROCESSOR_SPOOL("an SDK span, with a spool", SPAN),
  SPAN_GRPC("our span, over gRPC", 8000, List.of(Side.SDK, Side.SDK_NETTY)),
  PROCESSOR_GRPC("an SDK span, over gRPC", SPAN_GRPC),
  SPAN_12("our span, with an HTTP server's twelve attributes", 8000, List.of(Side.SDK_JDK)),
  PROCESSOR_12("an SDK span, with the same twelve", SPAN_12),
  BRIDGE("our span through the bridge, into an SDK that only counts", 20_000, List.of(Side.API));

  /** Who does the work. */
  enum Side {
    TLOG("tlog"),
    OTHER_BUILD("the other build"),
    LOGBACK("Logback"),
    LOG4J("Log4j 2"),
    TINYLOG("tinylog"),
    SDK("SDK, OkHttp"),
    SDK_JDK("SDK, JDK client"),
    SDK_NETTY("SDK, Netty"),
    API("OTel API"),
    BRAVE("Brave");

    static final List<Side> LOGGERS = List.of(LOGBACK, LOG4J, TINYLOG);

    final String title;

    Side(String title) {
      this.title = title;
    }
  }

  final String title;

  /** The calls in one burst. */
  final int calls;

  @SuppressWarnings("ImmutableEnumChecker") // It is unmodifiable.
  final List<Side> peers;

  /** The path on which the peers are measured: they have no spool, and one JSON format. */
  final ServicePath forPeers;

  ServicePath(String title, int calls, List<Side> peers) {
    this.title = title;
    this.calls = calls;
    this.peers = peers;
    forPeers = this;
  }

  ServicePath(String title, ServicePath forPeers) {
    this.title = title;
    calls = forPeers.calls;
    peers = forPeers.peers;
    this.forPeers = forPeers;
  }

  String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  boolean keepsLogback() {
    return forPeers == BESIDE || this == BESIDE_OFF;
  }

  boolean exports() {
    return peers.contains(Side.SDK_JDK) || isGrpc();
  }

  boolean isGrpc() {
    return forPeers == SPAN_GRPC;
  }
}
