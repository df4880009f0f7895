package io.tlog.otlp.internal;

import io.tlog.otlp.internal.lane.Lane;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A wait for everything recorded so far. The pump owns all of it but the result. */
final class Flush {
  /** Who waits. */
  enum Kind {
    PLAIN,
    /** Gives up early if the backend takes nothing. The kinds below do too. */
    WHILE_MOVING,
    /** Also sends the open spans, as unfinished. */
    CLOSE,
    /** Like CLOSE, after a moment in which other exit hooks may finish their spans. */
    EXIT
  }

  final Kind kind;
  final long deadline;
  final long began = System.nanoTime();
  final CompletableFuture<Boolean> result = new CompletableFuture<>();

  /** How far each lane has to read. */
  long position;

  boolean collected;

  /** For each lane that has read far enough, the last batch that has to be answered. */
  final Map<Lane, Long> lastBatches = new HashMap<>();

  Flush(Kind kind, long deadline, long position) {
    this.kind = kind;
    this.deadline = deadline;
    this.position = position;
  }
}
