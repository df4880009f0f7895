package io.tlog.otlp.internal.send;

import static java.util.Objects.requireNonNull;

import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Journal;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/**
 * The three signals' senders, and what they can only tell together.
 *
 * <p>A 404 or UNIMPLEMENTED has two meanings. Jaeger gives it for logs and metrics, which it will
 * never take; but a wrong URL gives it too, and then the events must be kept. Another signal that
 * the same server does take tells them apart.
 */
public final class Senders {
  private static final AtomicLong MADE = new AtomicLong();

  /** Part of each notice's subject, so that one sink's notices do not hold back another's. */
  final long sinkNumber = MADE.incrementAndGet();

  private final Map<OtlpSink.Signal, Sender> senders = new EnumMap<>(OtlpSink.Signal.class);
  final Counters counters;
  final MemoryBudget budget;
  final Journal journal;
  final Runnable wake;

  public Senders(
      ExportSettings settings,
      Function<Endpoint, Transport> transports,
      Counters counters,
      MemoryBudget budget,
      Journal journal,
      Runnable wake) {
    this.counters = counters;
    this.budget = budget;
    this.journal = journal;
    this.wake = wake;
    for (OtlpSink.Signal signal : OtlpSink.Signal.values()) {
      senders.put(signal, new Sender(settings.endpoint(signal), transports, this));
    }
  }

  public Sender of(OtlpSink.Signal signal) {
    return requireNonNull(senders.get(signal));
  }

  /** Has all that waits go to these endpoints from now on. */
  public void redirect(ExportSettings settings, Function<Endpoint, Transport> transports) {
    senders.forEach((signal, sender) -> sender.redirect(settings.endpoint(signal), transports));
  }

  /**
   * Whether this endpoint's server has shown, by any signal, that it speaks OTLP. One that is sent
   * no traces is taken on trust, since there is nothing to check it against.
   */
  boolean isRightServer(Endpoint endpoint) {
    return !endpoint.server().equals(of(OtlpSink.Signal.TRACES).state().endpoint.server())
        || senders.values().stream()
            .map(Sender::state)
            .anyMatch(
                other -> other.speaksOtlp && other.endpoint.server().equals(endpoint.server()));
  }

  /** Whether the server does not know traces either, so that the URL may be wrong. */
  boolean areTracesNotFound() {
    return of(OtlpSink.Signal.TRACES).state().notFound;
  }
}
