package io.tlog.otlp.internal.send;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.Bytes;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.Counters;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.journal.Marks;
import io.tlog.otlp.internal.proto.Group;
import io.tlog.otlp.internal.proto.RequestWriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gets one signal's records to its endpoint. It keeps several requests in flight, and only one
 * while the endpoint fails. It never gives up on what may be retried: the journal's size is the
 * bound. Only the pump's thread calls it.
 */
public final class Sender {
  private static final int MOST_IN_FLIGHT = 4;
  private static final long LINGER_NANOS = 200_000_000;
  private static final long LATELY_NANOS = 10_000_000_000L;
  private static final long FIRST_REFUSAL_NANOS = 10_000_000_000L;
  private static final long LONGEST_REFUSAL_NANOS = 300_000_000_000L;

  /** A server that calls a request of this size too large means something else, such as a quota. */
  private static final int SMALLEST_BATCH = 4 << 10;

  private static final int ACCEPTED_BEFORE_GROWING = 100;

  private record Answered(Batch batch, Answer answer) {}

  private final Endpoint endpoint;
  private final Function<Endpoint, Transport> transports;
  private final Counters counters;
  private final Runnable wake;
  private final Complaints complaints;
  private final RequestWriter writer = new RequestWriter();
  private final Backoff backoff = new Backoff(System::nanoTime);
  private final Deque<Batch> ready = new ArrayDeque<>();
  private final List<Batch> inFlight = new ArrayList<>();
  private final Deque<Batch> spare = new ArrayDeque<>();
  private final Queue<Answered> answers = new ConcurrentLinkedQueue<>();
  private @Nullable Transport transport;
  private Counters.@Nullable Reason discarding;
  private Batch building = new Batch();
  private long sealed;
  private final int usualBatchBytes;
  private int batchBytes;
  private int acceptedAtThisSize;
  private boolean answered;
  private boolean unreachable;
  private boolean refused;
  private boolean everAccepted;
  private long refusalNanos;
  private long answeredAt;

  public Sender(
      Endpoint endpoint,
      Function<Endpoint, Transport> transports,
      int batchBytes,
      Counters counters,
      Runnable wake) {
    this.endpoint = endpoint;
    this.transports = transports;
    usualBatchBytes = Math.min(batchBytes, endpoint.requestBytes);
    this.batchBytes = usualBatchBytes;
    this.counters = counters;
    this.wake = wake;
    complaints = new Complaints(endpoint);
  }

  public boolean hasRoom() {
    return ready.isEmpty();
  }

  public boolean isFailing() {
    return backoff.isFailing();
  }

  /** Whether the endpoint has lately taken a request, and failed none since. */
  public boolean isWorking() {
    return answered && !isFailing() && System.nanoTime() - answeredAt < LATELY_NANOS;
  }

  public boolean isUnreachable() {
    return unreachable;
  }

  /** Whether the endpoint has ever said more than "try again". */
  public boolean hasAnswered() {
    return answered;
  }

  /** Whether the endpoint last said that it does not take this signal. */
  public boolean isRefused() {
    return refused;
  }

  /** Sends an empty request, to learn whether the endpoint takes this signal. */
  public void probe() {
    building.number = Long.MAX_VALUE; // No flush waits for it.
    ready.add(building);
    building = new Batch();
  }

  /** While a reason is set, each record that is added is dropped for it. */
  public void discardFor(Counters.@Nullable Reason reason) {
    discarding = reason;
  }

  /** Adds a record that stands for {@code count} items, and takes over its marks. */
  public void add(Group group, Bytes record, Marks marks, int count) {
    if (discarding != null || record.size() + group.overhead > endpoint.requestBytes) {
      counters.drop(requireNonNullElse(discarding, Counters.Reason.TOO_LARGE), count);
      marks.markDone();
      return;
    }
    if (building.bytes + record.size() + group.overhead > batchBytes) {
      seal();
    }
    if (building.size() == 0) {
      building.begunAt = System.nanoTime();
    }
    building.marks.takeAll(marks);
    building.add(group, record.array(), 0, record.size(), count);
  }

  /** Ends the batch in the making, and returns the number of the last one. */
  public long seal() {
    if (building.size() > 0) {
      building.number = ++sealed;
      ready.add(building);
      building = newBatch();
    }
    return sealed;
  }

  public boolean hasAnswerTo(long number) {
    return Stream.concat(ready.stream(), inFlight.stream())
        .noneMatch(batch -> batch.number <= number);
  }

  public void send(boolean urgent) {
    if (ready.isEmpty()
        && !backoff.isFailing()
        && building.size() > 0
        && System.nanoTime() - building.begunAt >= LINGER_NANOS) {
      seal();
    }
    while (!ready.isEmpty()
        && inFlight.size() < (answered && !refused && !backoff.isFailing() ? MOST_IN_FLIGHT : 1)
        && backoff.allows(urgent)) {
      Batch batch = ready.remove();
      if (refused && System.nanoTime() - answeredAt < refusalNanos) {
        complaints.unsupported();
        settle(batch, batch.items);
      } else if (batch.bytes > batchBytes && batch.size() > 1) {
        halve(batch);
      } else {
        transmit(batch);
      }
      if (ready.isEmpty()) {
        wake.run(); // There is room to read on.
      }
    }
  }

  private void transmit(Batch batch) {
    if (batch.request.size() == 0) {
      batch.encode(writer);
    }
    counters.retried.add(batch.sent ? batch.items : 0);
    batch.sent = true;
    inFlight.add(batch);
    AtomicBoolean told = new AtomicBoolean();
    Consumer<Answer> done =
        answer -> {
          if (!told.getAndSet(true)) {
            answers.add(new Answered(batch, answer));
            wake.run();
          }
        };
    try {
      if (transport == null) {
        transport = transports.apply(endpoint);
      }
      transport.send(batch.request.array(), batch.request.size(), done);
    } catch (RuntimeException | Error e) {
      done.accept(
          Answer.of(
              Answer.Kind.UNREACHABLE,
              Notices.describe(e)
                  + (e instanceof LinkageError
                          && endpoint.grpc
                          && !Notices.describe(e).contains("module")
                      ? "; check the versions of Netty and gRPC, or use http/protobuf"
                      : "")));
    }
  }

  public void takeAnswers() {
    for (Answered next = answers.poll(); next != null; next = answers.poll()) {
      inFlight.remove(next.batch);
      Answer.Kind kind = next.answer.kind();
      unreachable = kind == Answer.Kind.UNREACHABLE;
      if (kind == Answer.Kind.RETRY || kind == Answer.Kind.BROKEN || unreachable) {
        retry(next.batch, next.answer);
      } else {
        conclude(next.batch, next.answer);
      }
    }
  }

  private void retry(Batch batch, Answer answer) {
    backoff.failed(answer.waitNanos());
    complaints.failing(answer.message());
    // Some servers hang up on a request that is too large, and do not say why.
    if (answer.kind() == Answer.Kind.BROKEN
        && ++batch.breaks >= 3
        && batch.size() > 1
        && batch.bytes > 64 << 10) {
      halve(batch);
    } else {
      ready.addFirst(batch);
    }
  }

  private void conclude(Batch batch, Answer answer) {
    backoff.succeeded();
    answered = true;
    everAccepted |= answer.kind() == Answer.Kind.ACCEPTED;
    // A 404 from an endpoint that has worked, as from a proxy during a deploy, costs one request.
    refused =
        answer.kind() == Answer.Kind.UNSUPPORTED
            && !everAccepted
            && endpoint.signal != OtlpSink.Signal.TRACES;
    refusalNanos =
        refused
            ? Math.min(LONGEST_REFUSAL_NANOS, Math.max(FIRST_REFUSAL_NANOS, 2 * refusalNanos))
            : 0;
    answeredAt = System.nanoTime();
    if (answer.kind() == Answer.Kind.TOO_LARGE
        && batch.size() > 1
        && batch.bytes > SMALLEST_BATCH) {
      batchBytes = Math.max(SMALLEST_BATCH, Math.min(batchBytes, batch.bytes / 2));
      acceptedAtThisSize = 0;
      halve(batch);
      return;
    }
    if (answer.kind() == Answer.Kind.ACCEPTED && ++acceptedAtThisSize == ACCEPTED_BEFORE_GROWING) {
      // The cause may have passed, and finding out costs one request.
      batchBytes = Math.min(usualBatchBytes, 2 * batchBytes);
      acceptedAtThisSize = 0;
    }
    long rejected =
        answer.kind() == Answer.Kind.ACCEPTED
            ? Math.min(answer.rejected(), batch.size())
            : batch.items;
    complaints.answered(answer, rejected);
    settle(batch, rejected);
  }

  private void settle(Batch batch, long rejected) {
    batch.marks.markDone();
    counters.rejected.add(rejected);
    counters.delivered.add(batch.items - rejected);
    recycle(batch);
  }

  private void halve(Batch batch) {
    ready.addFirst(batch.copyTo(new Batch(), batch.size() / 2, batch.size()));
    ready.addFirst(batch.copyTo(new Batch(), 0, batch.size() / 2));
    recycle(batch);
  }

  private Batch newBatch() {
    return spare.isEmpty() ? new Batch() : spare.pop();
  }

  private void recycle(Batch batch) {
    if (spare.size() <= MOST_IN_FLIGHT && batch.bytes <= batchBytes) {
      batch.clear();
      spare.push(batch);
    }
  }

  public void close() {
    if (transport != null) {
      transport.close();
      transport = null;
    }
  }
}
