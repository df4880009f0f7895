package io.tlog.cli.select;

import static java.util.Objects.requireNonNull;

import io.tlog.Id;
import io.tlog.cli.view.Spans;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Applies the conditions, to a span's start and finish together.
 *
 * <p>Each condition is one bit, and a span has the bits that either of its events meets. If its
 * start alone does not settle the matter, a copy waits for the finish. So memory depends on the
 * open spans, and when there are too many, the oldest is judged as unfinished.
 *
 * <p>Selected events queue up behind such a start, to keep their order. The queue is bounded, and a
 * start that is still undecided at its end comes out later, just before its finish.
 */
final class WholeSpans extends EventConsumer.Step {
  private static final int OVERHEAD = 96;

  private enum Verdict {
    UNDECIDED,
    SELECTED,
    REJECTED
  }

  /** A start, or any event in the queue. */
  private static final class Waiting {
    byte @Nullable [] bytes;
    int size;
    long met;
    Verdict verdict = Verdict.SELECTED;
    boolean queued;
  }

  private final Predicate<EventView> admitted;
  private final List<Condition> conditions;

  /** The bits of a selected event. */
  private final long wanted;

  /** The bits that a span meets by having no finish. */
  private final long whileOpen;

  private final long mostQueuedBytes;
  private final Map<Id, Waiting> open = new LinkedHashMap<>();
  private final Queue<Waiting> queue = new ArrayDeque<>();
  private final EventView view = new EventView();
  private long queuedBytes;
  private long openBytes;
  private boolean sawEvent;
  private boolean toldDoubts;

  /** The first filter has the same answer for a start and its finish. */
  WholeSpans(
      Predicate<EventView> admitted,
      List<Condition> conditions,
      @Nullable Condition metWhileOpen,
      long mostQueuedBytes,
      EventConsumer next) {
    super(next);

    this.admitted = admitted;
    this.conditions = conditions;
    this.mostQueuedBytes = mostQueuedBytes;
    wanted = Condition.bitsOfSelected(conditions);
    whileOpen = metWhileOpen == null ? 0 : 1L << conditions.indexOf(metWhileOpen);
  }

  @Override
  public void accept(EventView event) throws IOException {
    sawEvent = true;
    for (Condition condition : conditions) {
      condition.survey(event);
    }
    if (!admitted.test(event)) {
      return;
    }
    long met = Condition.bitsMetBy(conditions, event);
    char kind = !conditions.isEmpty() && event.has(Key.SPAN) ? event.kind() : EventView.LOG;
    if (kind == EventView.START) {
      start(event, met);
    } else if (kind == EventView.FINISH ? finish(event, met) : met == wanted) {
      pass(event);
    }
    if (!queue.isEmpty()) {
      release(mostQueuedBytes);
    }
  }

  private static Id idOf(EventView event) {
    return new Id(event.high(Key.SPAN), event.low(Key.SPAN));
  }

  private void start(EventView event, long met) throws IOException {
    Waiting start = new Waiting();
    start.met = met;
    Waiting repeated = open.put(idOf(event), start);
    if (repeated != null) {
      close(repeated, false);
    }
    if (met == (1L << conditions.size()) - 1 && met == wanted) {
      pass(event);
    } else {
      start.verdict = Verdict.UNDECIDED;
      enqueue(start, event);
    }
    openBytes += OVERHEAD + start.size;
    while (openBytes > Spans.MOST_OPEN_BYTES) {
      Spans.tellOfTooManyOpen();
      closeUnfinished(requireNonNull(open.remove(open.keySet().iterator().next())));
    }
  }

  private void closeUnfinished(Waiting start) throws IOException {
    close(start, (start.met | whileOpen) == wanted);
  }

  private boolean finish(EventView event, long met) throws IOException {
    Waiting start = open.remove(idOf(event));
    boolean selected = (met | (start == null ? 0 : start.met)) == wanted;
    if (start != null) {
      close(start, selected);
    }
    return selected;
  }

  private void close(Waiting start, boolean selected) throws IOException {
    openBytes -= OVERHEAD + start.size;
    if (start.verdict == Verdict.UNDECIDED) {
      start.verdict = selected ? Verdict.SELECTED : Verdict.REJECTED;
      if (selected && !start.queued) {
        pass(view.parse(requireNonNull(start.bytes)));
      }
    }
  }

  private void pass(EventView event) throws IOException {
    if (queue.isEmpty()) {
      next.accept(event);
    } else {
      enqueue(new Waiting(), event);
    }
  }

  private void enqueue(Waiting waiting, EventView event) {
    waiting.bytes = event.copy();
    waiting.size = OVERHEAD + event.length();
    waiting.queued = true;
    queue.add(waiting);
    queuedBytes += waiting.size;
  }

  private void release(long mostBytes) throws IOException {
    while (!queue.isEmpty()
        && (queuedBytes > mostBytes || queue.element().verdict != Verdict.UNDECIDED)) {
      Waiting head = queue.remove();
      queuedBytes -= head.size;
      head.queued = false;
      if (head.verdict == Verdict.SELECTED) {
        next.accept(view.parse(requireNonNull(head.bytes)));
      }
    }
  }

  @Override
  public void end() throws IOException {
    for (Waiting start : open.values()) {
      closeUnfinished(start);
    }
    open.clear();
    release(0);
    next.end();
    tellDoubts();
  }

  @Override
  public void idle() throws IOException {
    next.idle();
    tellDoubts();
  }

  private void tellDoubts() {
    if (sawEvent && !toldDoubts) {
      toldDoubts = true;
      Condition.tellDoubts(conditions);
    }
  }
}
