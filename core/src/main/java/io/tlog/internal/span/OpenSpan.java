package io.tlog.internal.span;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Key;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/** A span of ours, from its start to its finish. Its monitor guards what is set on the way. */
public class OpenSpan extends Frame implements PendingStart {
  private static final AtomicIntegerFieldUpdater<OpenSpan> FINISHED =
      AtomicIntegerFieldUpdater.newUpdater(OpenSpan.class, "finished");

  public final Host host;

  /** Whether {@code TLOG_SKIP} leaves it out. It is set before other threads can see the span. */
  private boolean skipped;

  private String name = "";
  private long startTime;

  private volatile int finished;

  private volatile @Nullable Changes changes;

  /**
   * For a start that is put off, all of it but its time, name and ids, and its labels. The starting
   * thread sets them before it hands the span on.
   */
  private byte @Nullable [] deferred;

  private EncodedPairs labels = EncodedPairs.NONE;
  private long parentId;

  private static final class Changes {
    Bytes fields = new Bytes(64);
    int compactAt = 16 << 10;
    boolean renamed;
    String code = "";
    String message = "";
  }

  public OpenSpan(
      Host host, long traceHigh, long traceLow, long spanId, int flags, String traceState) {
    super(traceHigh, traceLow, spanId, flags, traceState);
    this.host = host;
  }

  public void started(String name, long time, EventClock.ForTrace clock, @Nullable Frame parent) {
    this.name = name;
    startTime = time;
    this.clock = clock;
    if (parent != null) {
      baggage = parent.baggage;
      inherit(parent.inherited());
    }
  }

  /** Gives the span the name that its finish will carry. */
  public synchronized void rename(String newName) {
    name = newName;
    changes().renamed = true;
  }

  public void markSkipped() {
    skipped = true;
  }

  public boolean isSkipped() {
    return skipped;
  }

  public String name() {
    return name;
  }

  public long startTime() {
    return startTime;
  }

  /** Keeps the start, for the finish to carry, or with null takes that back. */
  public void defer(byte @Nullable [] pairs, long parent, EncodedPairs startLabels) {
    deferred = pairs;
    parentId = parent;
    labels = startLabels;
  }

  public boolean isDeferred() {
    return deferred != null;
  }

  /**
   * Writes what was put off, and returns the labels to end the event with. Of those pairs the
   * record's index gets only the parent, so to a reader of the record this is still a plain finish.
   */
  public EncodedPairs writeDeferred(EventWriter out) {
    if (parentId != 0) {
      out.id(Key.PARENT, parentId, traceLow);
    }
    out.add(requireNonNull(deferred));
    return labels;
  }

  @Override
  public long spanId() {
    return spanId;
  }

  @Override
  public long traceLow() {
    return traceLow;
  }

  @Override
  public EventView encodeStart(long lastTime) {
    EventWriter out = new EventWriter();
    out.begin(EventView.START);
    out.integer(Key.TIME, startTime);
    out.integer(Key.ELAPSED, elapsed(lastTime));
    out.key(Key.MESSAGE).text(name);
    out.ids(traceHigh, traceLow, spanId);
    return out.endEvent(writeDeferred(out));
  }

  public long elapsed(long time) {
    return Math.max(0, time - startTime);
  }

  /** Returns true to the one caller who is to write the finish. */
  public boolean claimFinish() {
    return FINISHED.compareAndSet(this, 0, 1);
  }

  @Override
  public boolean isOpen() {
    return finished == 0;
  }

  @Override
  public OpenSpan span() {
    return this;
  }

  @Override
  public synchronized void set(byte[] fields) {
    Changes pending = changes();
    pending.fields.add(fields);
    if (pending.fields.size() > pending.compactAt) {
      // A key that is set in a loop must not fill the event.
      byte[] merged = FieldList.merge(NO_FIELDS, pending.fields.toArray());
      Bytes compacted = new Bytes(merged.length);
      compacted.add(merged);
      pending.fields = compacted;
      pending.compactAt = Math.max(pending.compactAt, 2 * merged.length);
    }
  }

  @Override
  public synchronized void setStatus(String code, String message) {
    Changes pending = changes();
    pending.code = code;
    pending.message = message;
  }

  private Changes changes() {
    Changes pending = changes;
    if (pending == null) {
      pending = new Changes();
      changes = pending;
    }
    return pending;
  }

  /** Writes the status and the fields that were set, and a new name unless the event has one. */
  public void writeChanges(EventWriter out) {
    Changes pending = changes;
    if (pending == null) {
      return;
    }
    synchronized (this) {
      if (pending.renamed && !out.record().has(Key.MESSAGE)) {
        out.key(Key.MESSAGE).text(name);
      }
      if (!pending.code.isEmpty()) {
        out.status(pending.code, pending.message);
      }
      out.addFields(FieldList.merge(NO_FIELDS, pending.fields.toArray()));
      changes = null;
    }
  }

  @Override
  public void leave() {
    left = true;
    host.leave(this);
  }
}
