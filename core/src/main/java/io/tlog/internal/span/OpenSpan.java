package io.tlog.internal.span;

import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Key;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/** A span of ours, from its start to its finish. Its monitor guards what is set on the way. */
public final class OpenSpan extends Frame {
  private static final AtomicIntegerFieldUpdater<OpenSpan> FINISHED =
      AtomicIntegerFieldUpdater.newUpdater(OpenSpan.class, "finished");

  public final Host host;
  private String name = "";
  private long startTime;

  private volatile int finished;

  private volatile @Nullable Changes changes;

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

  public String name() {
    return name;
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

  /** Writes the name, the status and the fields that were set. */
  public void writeChanges(CborWriter out) {
    Changes pending = changes;
    if (pending == null) {
      return;
    }
    synchronized (this) {
      if (pending.renamed) {
        out.key(Key.MESSAGE).text(name);
      }
      if (!pending.code.isEmpty()) {
        out.status(pending.code, pending.message);
      }
      byte[] fields = FieldList.merge(NO_FIELDS, pending.fields.toArray());
      out.addIfRoom(fields, fields.length);
      changes = null;
    }
  }

  @Override
  public void leave() {
    left = true;
    host.leave(this);
  }
}
