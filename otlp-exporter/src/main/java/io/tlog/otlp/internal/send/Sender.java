package io.tlog.otlp.internal.send;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.wire.Bytes;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.journal.Acks;
import io.tlog.otlp.internal.proto.Group;
import io.tlog.otlp.internal.proto.RequestWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gets one signal's records to its endpoint. Only the worker's thread calls it.
 *
 * <p>A batch is built, then ready, then in flight, and goes back to ready if it has to be sent
 * again. Several are in flight at once, and only one while the endpoint fails. It never gives up on
 * what may be retried: the journal's size is the bound.
 *
 * <p>A batch moves to its next list before it leaves the last, and is counted only after all that
 * can fail is done. So a step that a full heap interrupts is simply made again.
 *
 * <p>A rejected batch is not split to find the bad record, because the protocol forbids resending
 * it. Instead the encoder repairs what a backend might refuse, such as bad UTF-8 or a repeated key.
 * Only a sign that a request is too large halves a batch.
 */
public final class Sender {
  private static final int MOST_IN_FLIGHT = 4;
  private static final long LINGER_NANOS = 200_000_000;
  private static final long IDLE_NANOS = 10_000_000_000L;

  /** A server that calls a request of this size too large means something else, such as a quota. */
  private static final int SMALLEST_BATCH = 4 << 10;

  private static final int ACCEPTED_BEFORE_GROWING = 100;

  /** The number of an empty request, which no flush waits for. */
  private static final long PROBE = Long.MAX_VALUE;

  private final Senders all;
  private final Counters counters;
  private final RequestWriter writer = new RequestWriter();
  private final List<Batch> ready = new ArrayList<>();
  private final List<Connection.Attempt> inFlight = new ArrayList<>(2 * MOST_IN_FLIGHT);
  private final List<Batch> spare = new ArrayList<>(MOST_IN_FLIGHT);
  private final List<Connection> replaced = new ArrayList<>();

  private Function<Endpoint, Transport> transports;
  private EndpointState state;
  private Connection connection;
  private Counters.@Nullable Reason discarding;
  private Batch building = new Batch();
  private long sealed;
  private long reportedBytes;

  /** The size that the server is known to take, if that is less than usual. */
  private int sizeCap = Integer.MAX_VALUE;

  private int acceptedAtThisSize;

  Sender(Endpoint endpoint, Function<Endpoint, Transport> transports, Senders all) {
    this.all = all;
    this.transports = transports;
    counters = all.counters;
    state = new EndpointState(endpoint, all.sinkNumber);
    connection = new Connection(endpoint, transports);
  }

  void redirect(Endpoint endpoint, Function<Endpoint, Transport> next) {
    transports = next;
    state = new EndpointState(endpoint, all.sinkNumber);
    sizeCap = Integer.MAX_VALUE;
    reconnect();
  }

  private void reconnect() {
    Connection next = new Connection(state.endpoint, transports);
    replaced.add(connection);
    connection = next;
  }

  EndpointState state() {
    return state;
  }

  /** Whether the lane may read on. */
  public boolean hasRoom() {
    return ready.isEmpty()
        && (inFlight.isEmpty()
            || building.size() > 0
            || !spare.isEmpty()
            || all.budget.allowsAnotherBatch());
  }

  public boolean isFailing() {
    return state.backoff.isFailing();
  }

  public boolean isWorking() {
    return state.isWorking();
  }

  public boolean isUnreachable() {
    return state.unreachable;
  }

  /** Whether the endpoint has ever accepted or rejected a request. */
  public boolean hasAnswered() {
    return state.speaksOtlp;
  }

  /** Whether the endpoint has never taken this signal, and last said that it does not know it. */
  public boolean isNotFound() {
    return state.notFound;
  }

  /**
   * Whether events wait for a path that the server has never had, so a wait for them is in vain.
   */
  public boolean isPathUnknown() {
    return state.notFound && all.areTracesNotFound() && !isRefused();
  }

  /**
   * Like {@link #isPathUnknown}, at a server that takes another signal, as Loki takes only logs.
   */
  public boolean isUnsupported() {
    return state.notFoundForGood && state.endpoint.signal == OtlpSink.Signal.TRACES;
  }

  private boolean isRefused() {
    return state.notFoundForGood && state.endpoint.signal != OtlpSink.Signal.TRACES;
  }

  /** Sends an empty request, once, to learn whether the endpoint takes this signal. */
  public void probe() {
    if (!state.probed) {
      Batch empty = new Batch();
      empty.number = PROBE;
      ready.add(empty);
      state.probed = true;
      all.wake.run();
    }
  }

  /** While a reason is set, each record that is added is dropped for it. */
  public void discardFor(Counters.@Nullable Reason reason) {
    discarding = reason;
  }

  /**
   * Adds a record that stands for {@code count} items. Unless it throws, it takes over the marks.
   */
  public void add(Group group, Bytes record, Acks acks, int count) {
    if (discarding != null || record.size() + group.overhead > state.endpoint.requestBytes) {
      acks.markDone();
      counters.drop(requireNonNullElse(discarding, Counters.Reason.TOO_LARGE), count);
      return;
    }
    if (building.bytes + record.size() + group.overhead > batchBytes()) {
      seal();
    }
    if (building.size() == 0) {
      building.begunAt = System.nanoTime();
    }
    building.add(group, record.array(), 0, record.size(), count, acks, 0, acks.size());
    acks.forget();
  }

  private int batchBytes() {
    return Math.min(sizeCap, Math.min(all.budget.batchBytes(), state.endpoint.requestBytes));
  }

  /** Ends the batch in the making, and returns the number of the last one. */
  public long seal() {
    if (building.size() > 0) {
      Batch next = spare.isEmpty() ? new Batch() : spare.remove(spare.size() - 1);
      ready.add(building);
      building.number = ++sealed;
      next.begunAt = building.begunAt;
      building = next;
    }
    return sealed;
  }

  public boolean hasAnswerTo(long number) {
    return Stream.concat(ready.stream(), inFlight.stream().map(attempt -> attempt.batch))
        .noneMatch(batch -> batch.number <= number);
  }

  public void send(boolean urgent) {
    if (ready.isEmpty()
        && !isFailing()
        && building.size() > 0
        && System.nanoTime() - building.begunAt >= LINGER_NANOS) {
      seal();
    }

    while (!ready.isEmpty() && hasFreeSlot() && state.backoff.allows(urgent)) {
      Batch batch = ready.get(0);
      if (isRefused() && !state.isWorthAskingAgain()) {
        state.notices.unsupported();
        settle(batch, batch.items);
        ready.remove(0);
      } else if (batch.bytes > batchBytes() && batch.size() > 1) {
        ready.addAll(1, halves(batch));
        ready.remove(0);
      } else {
        transmitFirst();
      }
      if (ready.isEmpty()) {
        all.wake.run(); // There is room to read on.
      }
    }
    reportMemory();
  }

  private boolean hasFreeSlot() {
    int used = 0;
    for (int i = 0; i < inFlight.size(); i++) {
      used += inFlight.get(i).connection.leadsTo(state.endpoint) ? 1 : 0;
    }
    // Prometheus rejects a point that is older than one it has, so those must not overtake.
    boolean inOrder = state.endpoint.signal == OtlpSink.Signal.METRICS;
    return used < (state.speaksOtlp && !inOrder && !isFailing() ? MOST_IN_FLIGHT : 1);
  }

  private void transmitFirst() {
    Batch batch = ready.get(0);
    batch.encode(writer);
    if (connection.needsReplacing()) {
      reconnect();
    }
    Connection.Attempt attempt = new Connection.Attempt(batch, connection, all.wake);
    inFlight.add(attempt);
    ready.remove(0);
    counters.retried.add(batch.sent ? batch.items : 0);
    batch.sent = true;
    connection.send(attempt);
  }

  public void takeAnswers() {
    for (int i = 0; i < inFlight.size(); ) {
      ExportResult answer = inFlight.get(i).answer();
      if (answer == null) {
        i++;
      } else {
        take(inFlight.get(i), answer);
        inFlight.remove(i);
      }
    }
    for (int i = replaced.size() - 1; i >= 0; i--) {
      Connection old = replaced.get(i);
      if (inFlight.stream().noneMatch(attempt -> attempt.connection == old)) {
        replaced.remove(i).close();
      }
    }
  }

  private void take(Connection.Attempt attempt, ExportResult answer) {
    Batch batch = attempt.batch;
    if (!attempt.connection.leadsTo(state.endpoint)) {
      // What an endpoint that has been replaced did not accept goes to the new one.
      if (answer.kind() == ExportResult.Kind.ACCEPTED) {
        settle(batch, Math.min(answer.rejected(), batch.size()));
      } else if (batch.number != PROBE) {
        requeue(List.of(batch));
      }
      return;
    }
    state.note(
        answer.kind(),
        answer.kind() == ExportResult.Kind.UNSUPPORTED && all.isRightServer(state.endpoint));
    if (EndpointState.isFinal(answer.kind())) {
      attempt.connection.succeeded();
      conclude(batch, answer);
    } else if (answer.kind() == ExportResult.Kind.UNSUPPORTED) {
      notFound(attempt, answer);
    } else {
      retry(attempt, answer);
    }
  }

  private void notFound(Connection.Attempt attempt, ExportResult answer) {
    state.notices.notFound(answer.message());
    if (attempt.batch.number == PROBE || isRefused()) {
      state.backoff.succeeded();
      if (attempt.batch.number != PROBE) {
        requeue(List.of(attempt.batch));
      }
    } else if (!state.notFound || all.areTracesNotFound()) {
      retry(attempt, answer);
    } else {
      // The answer about traces will tell whether the URL is wrong.
      all.of(OtlpSink.Signal.TRACES).probe();
      state.backoff.failed(0);
      requeue(List.of(attempt.batch));
    }
  }

  private void retry(Connection.Attempt attempt, ExportResult answer) {
    Batch batch = attempt.batch;
    state.notices.failing(answer);
    attempt.connection.failed(answer);
    if (answer.kind() == ExportResult.Kind.MISCONFIGURED
        || answer.kind() == ExportResult.Kind.UNSUPPORTED) {
      state.backoff.failedForLong();
    } else {
      state.backoff.failed(answer.waitNanos());
    }
    // Some servers hang up on a request that is too large, and do not say why.
    boolean suspect =
        answer.kind() == ExportResult.Kind.BROKEN
            && ++batch.breaks >= 3
            && batch.size() > 1
            && batch.bytes > 64 << 10;
    requeue(suspect ? halves(batch) : List.of(batch));
  }

  private void requeue(List<Batch> batches) {
    int at = 0;
    while (at < ready.size() && ready.get(at).number < batches.get(0).number) {
      at++;
    }
    ready.addAll(at, batches);
  }

  private void conclude(Batch batch, ExportResult answer) {
    state.backoff.succeeded();
    if (answer.kind() == ExportResult.Kind.TOO_LARGE
        && batch.size() > 1
        && batch.bytes > SMALLEST_BATCH) {
      sizeCap = Math.max(SMALLEST_BATCH, Math.min(batchBytes(), batch.bytes / 2));
      acceptedAtThisSize = 0;
      requeue(halves(batch));
    } else if (answer.kind() == ExportResult.Kind.ACCEPTED) {
      if (++acceptedAtThisSize >= ACCEPTED_BEFORE_GROWING) {
        // The cause may have passed, and finding out costs one request.
        sizeCap = (int) Math.min(Integer.MAX_VALUE, 2L * sizeCap);
        acceptedAtThisSize = 0;
      }
      long rejected = Math.min(answer.rejected(), batch.size());
      state.notices.answered(answer, rejected, null);
      settle(batch, rejected);
    } else {
      int kept = Math.min(batch.items, all.journal.setAside(batch.acks));
      state.notices.answered(answer, batch.items, kept > 0 ? all.journal.rejectedFolder() : null);
      counters.setAside.add(kept);
      settle(batch, batch.items);
    }
  }

  private void settle(Batch batch, long rejected) {
    batch.acks.markDone();
    counters.rejected.add(rejected);
    counters.delivered.add(batch.items - rejected);
    if (spare.size() < MOST_IN_FLIGHT
        && batch.bytes <= batchBytes()
        && (spare.isEmpty() || all.budget.allowsAnotherBatch())) {
      batch.clear();
      spare.add(batch);
    }
  }

  private static List<Batch> halves(Batch batch) {
    return List.of(
        batch.copyTo(new Batch(), 0, batch.size() / 2),
        batch.copyTo(new Batch(), batch.size() / 2, batch.size()));
  }

  private void reportMemory() {
    if (building.size() == 0
        && System.nanoTime() - building.begunAt > IDLE_NANOS
        && !spare.isEmpty()) {
      spare.clear();
      building = new Batch();
    }
    long bytes = building.memoryBytes();
    for (int i = 0; i < ready.size(); i++) {
      bytes += ready.get(i).memoryBytes();
    }
    for (int i = 0; i < spare.size(); i++) {
      bytes += spare.get(i).memoryBytes();
    }
    for (int i = 0; i < inFlight.size(); i++) {
      bytes += inFlight.get(i).batch.memoryBytes();
    }
    all.budget.addToBatches(bytes - reportedBytes);
    reportedBytes = bytes;
  }

  public void close() {
    replaced.forEach(Connection::close);
    connection.close();
  }
}
