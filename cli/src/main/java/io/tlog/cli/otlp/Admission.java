package io.tlog.cli.otlp;

import io.tlog.internal.support.Notices;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Limits the requests of one server. A few are read and written at a time, some more wait in their
 * order of arrival, and the rest are refused. A request's body is read only once it has its turn,
 * so a waiting client is held back by flow control and costs little memory.
 */
final class Admission {
  /** Each may hold a request of the largest size. */
  static final int MOST_ACTIVE = 4;

  static final int MOST_WAITING = 64;

  /** A client that stalls for this long while it sends loses its turn. */
  static final int SEND_SECONDS = 60;

  static final String BUSY = "too many requests are waiting; try again";

  private final Set<Ticket> active = new HashSet<>();
  private final Queue<Ticket> waiting = new ArrayDeque<>();

  /** A request's place. Closing it, once or more often, passes the place on. */
  final class Ticket implements AutoCloseable {
    /** Completes when the request may be read, on the thread that made room for it. */
    final CompletableFuture<Ticket> turn = new CompletableFuture<>();

    @Override
    public void close() {
      leave(this);
    }
  }

  /** Returns null if the request has to be refused. */
  @Nullable Ticket enter() {
    Ticket ticket = new Ticket();
    synchronized (this) {
      if (active.size() < MOST_ACTIVE) {
        active.add(ticket);
        ticket.turn.complete(ticket);
        return ticket;
      }
      if (waiting.size() < MOST_WAITING) {
        waiting.add(ticket);
        return ticket;
      }
    }
    Notices.warn("receive busy", "a request is rejected, because too many are waiting");
    return null;
  }

  private void leave(Ticket ticket) {
    Ticket next;
    synchronized (this) {
      waiting.remove(ticket);
      next = active.remove(ticket) ? waiting.poll() : null;
      if (next == null) {
        return;
      }
      active.add(next);
    }
    next.turn.complete(next);
  }
}
