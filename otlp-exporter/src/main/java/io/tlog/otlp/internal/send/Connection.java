package io.tlog.otlp.internal.send;

import io.tlog.internal.support.Notices;
import io.tlog.otlp.internal.config.Endpoint;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One transport, from its first request until it is replaced.
 *
 * <p>A connection can die with no sign, as when a node is removed, and a full heap can kill a
 * client library's thread. Neither heals. So the sender replaces a connection that has timed out or
 * keeps failing, which also resolves the name again, and one whose certificates have changed.
 * Requests that are in flight finish on the old one. Only the worker calls it.
 */
final class Connection {
  private static final int MOST_FAILURES = 4;

  /** How long past the timeout a transport may stay silent before it counts as dead. */
  private static final long SILENCE_NANOS = 2_000_000_000L;

  private static final ExportResult NEVER_ANSWERED =
      ExportResult.of(
          ExportResult.Kind.BROKEN, "no answer, and no timeout from the client library");

  private final Endpoint endpoint;
  private final Function<Endpoint, Transport> transports;
  private Endpoint.@Nullable Certificates certificates;
  private @Nullable Transport transport;
  private int failures;

  /** One request in flight. The transport's thread sets the answer, and the worker polls it. */
  static final class Attempt implements Consumer<ExportResult> {
    final Batch batch;
    final Connection connection;
    private final Runnable wake;
    private long sentAt = System.nanoTime();
    private volatile @Nullable ExportResult answer;

    Attempt(Batch batch, Connection connection, Runnable wake) {
      this.batch = batch;
      this.connection = connection;
      this.wake = wake;
    }

    @Override
    public void accept(ExportResult first) {
      if (answer == null) {
        answer = first;
        wake.run();
      }
    }

    @Nullable ExportResult answer() {
      long overdue = System.nanoTime() - sentAt - connection.endpoint.timeout.toNanos();
      if (answer == null && overdue >= 0 && connection.transport != null) {
        connection.transport.endOverdue();
      }
      if (answer == null && overdue > SILENCE_NANOS) {
        answer = NEVER_ANSWERED;
      }
      return answer;
    }
  }

  Connection(Endpoint endpoint, Function<Endpoint, Transport> transports) {
    this.endpoint = endpoint;
    this.transports = transports;
  }

  boolean leadsTo(Endpoint other) {
    return endpoint == other;
  }

  void send(Attempt attempt) {
    try {
      if (transport == null) {
        certificates = endpoint.certificates();
        transport = transports.apply(endpoint);
      }
      attempt.sentAt = System.nanoTime();
      transport.send(attempt.batch.request.array(), attempt.batch.request.size(), attempt);
    } catch (RuntimeException | Error e) {
      failures = MOST_FAILURES;
      attempt.accept(ExportResult.of(ExportResult.Kind.UNREACHABLE, describe(e)));
    }
  }

  private String describe(Throwable e) {
    String cause =
        e instanceof IllegalArgumentException
            ? String.valueOf(e.getMessage())
            : Notices.describe(e);
    if (cause.contains("Could not initialize class")) {
      return cause + "; if the heap was full when it was first used, only a restart helps";
    }
    return e instanceof LinkageError unlinked && endpoint.grpc
        ? GrpcVersions.explain(unlinked)
        : cause;
  }

  void succeeded() {
    failures = 0;
  }

  void failed(ExportResult answer) {
    failures = answer.kind() == ExportResult.Kind.BROKEN ? MOST_FAILURES : failures + 1;
  }

  boolean needsReplacing() {
    return failures >= MOST_FAILURES
        || (certificates != null && !certificates.areSame(endpoint.certificates()));
  }

  void close() {
    Transport open = transport;
    transport = null;
    if (open != null) {
      open.close();
    }
  }
}
