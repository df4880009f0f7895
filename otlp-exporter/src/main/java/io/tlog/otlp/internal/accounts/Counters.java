package io.tlog.otlp.internal.accounts;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;

/**
 * Counts spans, logs, metric values and metric points, each as one. At any moment emitted =
 * delivered + aggregated + rejected + sampled out + dropped + queued.
 */
public final class Counters {
  /** Why something was dropped. */
  public enum Reason {
    QUEUE_FULL("the queue is full; see the options queue and block, and TLOG_SPOOL"),
    SPOOL_FULL("the spool is full"),
    NOT_TAKEN("the backend accepts no traces, and their room was needed; see the option only"),
    SPOOL_DAMAGED("a file of the spool was cut or could not be read"),
    SPAN_EVENT_LIMIT("their span has reached its limit of events"),
    NO_SPAN("their span had already been sent"),
    INVALID("OTLP cannot carry them"),
    TOO_LARGE("each alone is over the option maxrequest"),
    CLOSED("the sink was closed");

    final String text;

    Reason(String text) {
      this.text = text;
    }

    String counter() {
      return "otlp.dropped." + Text.keyword(name());
    }
  }

  /**
   * What did not come through this run's journal: what a spool held, a span with no start, or a
   * point made of values.
   */
  public final LongAdder found = new LongAdder();

  public final LongAdder delivered = new LongAdder();
  public final LongAdder aggregated = new LongAdder();
  public final LongAdder rejected = new LongAdder();
  public final LongAdder sampledOut = new LongAdder();

  /** Emitted and sampled out in one step, so that they are never seen as queued between two. */
  public final LongAdder filteredOut = new LongAdder();

  /** Outside the sum: those of the rejected that were kept in the spool's directory. */
  public final LongAdder setAside = new LongAdder();

  /** Outside the sum: those that a filling queue refused as copies of its most repeated logs. */
  public final LongAdder shed = new LongAdder();

  /** Outside the sum: each resend of each record. */
  public final LongAdder retried = new LongAdder();

  /** Outside the sum: finishes that found no room, or came after their span had gone unfinished. */
  public final LongAdder finishesLost = new LongAdder();

  private final Map<Reason, LongAdder> dropped = new EnumMap<>(Reason.class);

  /** Emitted and dropped in one step, because the journal did not take them. */
  private final Map<Reason, LongAdder> refused = new EnumMap<>(Reason.class);

  private final LongSupplier admitted;
  private final Map<Reason, Long> reported = new EnumMap<>(Reason.class);

  public Counters(LongSupplier admitted) {
    this.admitted = admitted;
    for (Reason reason : Reason.values()) {
      dropped.put(reason, new LongAdder());
      refused.put(reason, new LongAdder());
    }
  }

  public void drop(Reason reason, long count) {
    requireNonNull(dropped.get(reason)).add(count);
  }

  public void refuse(Reason reason) {
    requireNonNull(refused.get(reason)).increment();
  }

  private static long sum(Map<Reason, LongAdder> counts) {
    return counts.values().stream().mapToLong(LongAdder::sum).sum();
  }

  private long letIn() {
    return found.sum() + admitted.getAsLong();
  }

  /** Returns how many that were let in need nothing more done. */
  public long settled() {
    return delivered.sum() + aggregated.sum() + rejected.sum() + sampledOut.sum() + sum(dropped);
  }

  public long total() {
    return letIn() + filteredOut.sum() + sum(refused);
  }

  public long dropped() {
    return sum(dropped) + sum(refused);
  }

  public long queued() {
    return -settled() + letIn();
  }

  /** Tells of each reason that has dropped more since it was last told. */
  public synchronized void reportDrops() {
    dropped.forEach(
        (reason, adder) -> {
          long count = adder.sum() + requireNonNull(refused.get(reason)).sum();
          if (count > reported.getOrDefault(reason, 0L) && reason != Reason.CLOSED) {
            Notices.tell(
                "otlp: "
                    + count
                    + " events dropped so far, because "
                    + reason.text
                    + (reason == Reason.QUEUE_FULL && shed.sum() > 0
                        ? ". " + shed.sum() + " of them were copies of the most repeated logs"
                        : ""));
            reported.put(reason, count);
          }
        });
  }

  public Map<String, Long> snapshot() {
    Map<String, Long> all = new TreeMap<>();
    dropped.forEach((reason, count) -> all.put(reason.counter(), count.sum()));
    long lost = all.values().stream().mapToLong(Long::longValue).sum();
    all.put("otlp.delivered", delivered.sum());
    all.put("otlp.aggregated", aggregated.sum());
    all.put("otlp.rejected", rejected.sum());
    all.put("otlp.sampled_out", sampledOut.sum());
    long settled = all.values().stream().mapToLong(Long::longValue).sum();
    // Read last, so that it covers everything above.
    long total = letIn();
    long away = filteredOut.sum();
    all.merge("otlp.sampled_out", away, Long::sum);
    for (Reason reason : Reason.values()) {
      long count = requireNonNull(refused.get(reason)).sum();
      all.merge(reason.counter(), count, Long::sum);
      away += count;
      lost += count;
    }
    all.put("otlp.emitted", total + away);
    all.put("otlp.queued", total - settled);
    all.put("otlp.dropped", lost);
    all.put("otlp.shed", shed.sum());
    all.put("otlp.set_aside", setAside.sum());
    all.put("otlp.retried", retried.sum());
    all.put("otlp.finishes_lost", finishesLost.sum());
    return all;
  }
}
